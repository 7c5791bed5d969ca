import { remembering } from '@headrace/base';
import { datasetOf } from '../model/table-name';
import type { View } from '../model/view';
import { idsMeant, mentionsIn } from '../read/mentions';
import type { EditedCatalog } from './edited-catalogs';

/** Finds what views mention among the names of a catalog, opening no table's file. */
export class Mentions {
  private readonly folders: string[];
  private readonly found = new Map<View, Map<string, number>>();

  constructor(private readonly catalog: EditedCatalog) {
    this.folders = catalog.before.datasets();
  }

  /** With those that come after a project, which may be an environment's own. */
  of(view: View): Map<string, number> {
    if (!this.found.has(view)) {
      const all = mentionsIn(view.sql).flatMap((mention) =>
        idsMeant(mention).flatMap((name) =>
          this.idsCalled(name).map((id) => [id, mention.at] as const),
        ),
      );
      this.found.set(view, new Map(all.toReversed()));
    }
    return this.found.get(view)!;
  }

  /** The names in a dataset, by their lower case. */
  private readonly idsIn = remembering((dataset: string) => {
    const ids = new Map<string, string[]>();
    for (const folder of this.folders.filter((each) => each.toLowerCase() === dataset))
      for (const id of this.catalog.before.idsIn(folder))
        ids.set(id.toLowerCase(), [...(ids.get(id.toLowerCase()) ?? []), id]);
    return ids;
  });

  private idsCalled(name: string): string[] {
    const ids = this.idsIn(datasetOf(name));
    if (!name.endsWith('*')) return ids.get(name) ?? [];
    return [...ids].flatMap(([key, each]) => (key.startsWith(name.slice(0, -1)) ? each : []));
  }
}

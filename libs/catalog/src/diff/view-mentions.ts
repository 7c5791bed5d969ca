import { datasetOf } from '../model/table-name';
import type { View } from '../model/view';
import { idsMeant, mentionsIn } from '../read/mentions';
import type { EditedCatalog } from './edited-catalogs';

/** Finds what views mention among the names of a catalog, opening no table's file. */
export class Mentions {
  private readonly datasets = new Map<string, Map<string, string[]>>();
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

  private idsCalled(name: string): string[] {
    const dataset = datasetOf(name);
    if (!this.datasets.has(dataset)) {
      const ids = new Map<string, string[]>();
      for (const folder of this.folders.filter((each) => each.toLowerCase() === dataset))
        for (const id of this.catalog.before.idsIn(folder))
          ids.set(id.toLowerCase(), [...(ids.get(id.toLowerCase()) ?? []), id]);
      this.datasets.set(dataset, ids);
    }
    const ids = this.datasets.get(dataset)!;
    if (!name.endsWith('*')) return ids.get(name) ?? [];
    return [...ids].flatMap(([key, each]) => (key.startsWith(name.slice(0, -1)) ? each : []));
  }
}

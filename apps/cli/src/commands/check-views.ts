import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { remembering, unlessUserError } from '@headrace/base';
import { checkCatalog, environmentsBeside, type Finding, isError } from '@headrace/catalog';
import type { Dataset, Item, Table, View } from '@headrace/catalog';

/** After one of these, the analyser would only say the same in worse words. */
const UNREADABLE: Finding['rule'][] = ['not-a-query', 'conflict-marker', 'query-too-long'];

/** They only sharpen a warning, so a fault in their file is no matter here. */
const projectsOf = (root: string): string[] =>
  unlessUserError(() => environmentsBeside(root))?.map(({ project }) => project) ?? [];

/** What can be read of a catalog, whatever its errors. */
class Sources {
  readonly tables: Table[] = [];
  readonly views: View[] = [];
  readonly datasets: Dataset[] = [];

  readonly add = ({ kind, name, table, view, dataset, file }: Item): void => {
    if (view) this.views.push(view);
    else if (table && !file.findings.some(isError)) this.tables.push(table.table);
    // A file with errors may have lost columns, which is no fault of the views over it.
    else if (kind === 'table') this.tables.push({ id: name, fields: [], deletionProtection: true });
    if (dataset) this.datasets.push(dataset);
  };
}

function readSources(root: string): Sources {
  const sources = new Sources();
  checkCatalog(root, sources.add);
  return sources;
}

/** Notes the views that a check comes across, and then judges each against its own catalog. */
export class ViewCheck {
  private readonly idsByRoot = new Map<string, Set<string>>();
  private readonly kept: (root: string) => Sources | undefined;

  /** @param paths What the check reads. A catalog with views that it reads whole is not read again. */
  constructor(paths: readonly string[]) {
    const whole = paths.flatMap((path) => [resolve(path), resolve(path, 'schemas')]);
    this.kept = remembering((root: string) =>
      whole.includes(resolve(root)) && existsSync(`${root}/views`) ? new Sources() : undefined,
    );
  }

  readonly note = (item: Item): void => {
    const { view, root, file, inCatalog } = item;
    if (inCatalog) this.kept(root!)?.add(item);
    if (!view || file.findings.some(({ rule }) => UNREADABLE.includes(rule))) return;
    this.idsByRoot.set(root!, (this.idsByRoot.get(root!) ?? new Set<string>()).add(view.id));
  };

  /** Without views, the analyser is neither fetched nor loaded. */
  async findings(): Promise<Finding[]> {
    if (this.idsByRoot.size === 0) return [];
    const { openAnalyser, resolveViews } = await import('@headrace/views');
    const analyser = await openAnalyser();
    return [...this.idsByRoot].flatMap(([root, ids]) => {
      const { tables, views, datasets } = this.kept(root) ?? readSources(root);
      const sources = { tables, views, datasets, projects: projectsOf(root) };
      const resolved = resolveViews(analyser, sources, ids);
      return [...ids].flatMap((id) => resolved.get(id)!.findings);
    });
  }
}

import { isUserError } from '@headrace/base';
import { checkCatalog, environmentsBeside, type Finding, isError } from '@headrace/catalog';
import type { Dataset, Item, Table, View } from '@headrace/catalog';
import type { ViewSources } from '@headrace/views';

/** After one of these, the analyser would only say the same in worse words. */
const UNREADABLE: Finding['rule'][] = ['not-a-query', 'conflict-marker', 'query-too-long'];

function projectsOf(root: string): string[] {
  try {
    return environmentsBeside(root)?.map(({ project }) => project) ?? [];
  } catch (error) {
    // They only sharpen a warning.
    if (isUserError(error)) return [];
    throw error;
  }
}

/** What can be read of a catalog, whatever its errors. */
function sourcesIn(root: string): ViewSources {
  const [tables, views, datasets]: [Table[], View[], Dataset[]] = [[], [], []];
  checkCatalog(root, ({ kind, name, table, view, dataset, file }) => {
    if (view) views.push(view);
    else if (table && !file.findings.some(isError)) tables.push(table.table);
    // A file with errors may have lost columns, which is no fault of the views over it.
    else if (kind === 'table') tables.push({ id: name, fields: [], deletionProtection: true });
    if (dataset) datasets.push(dataset);
  });
  return { tables, views, datasets, projects: projectsOf(root) };
}

/** Notes the views that a check comes across, and then judges each against its own catalog. */
export class ViewCheck {
  private readonly idsByRoot = new Map<string, Set<string>>();

  readonly note = ({ view, root, file }: Item): void => {
    if (!view || file.findings.some(({ rule }) => UNREADABLE.includes(rule))) return;
    this.idsByRoot.set(root!, (this.idsByRoot.get(root!) ?? new Set<string>()).add(view.id));
  };

  /** Without views, the analyser is neither fetched nor loaded. */
  async findings(): Promise<Finding[]> {
    if (this.idsByRoot.size === 0) return [];
    const { openAnalyser, resolveViews } = await import('@headrace/views');
    const analyser = await openAnalyser();
    return [...this.idsByRoot].flatMap(([root, ids]) => {
      const resolved = resolveViews(analyser, sourcesIn(root), ids);
      return [...ids].flatMap((id) => resolved.get(id)!.findings);
    });
  }
}

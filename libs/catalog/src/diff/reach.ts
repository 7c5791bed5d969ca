// How far a change reaches, going by the names that each view's text mentions.
import { changedKeys } from '../model/change';
import type { DiffRule } from '../model/diff-rules';
import { downstreamIn, dataFlow, type FlowNode } from '../model/data-flow';
import type { Dataset } from '../model/resources';
import type { Table } from '../model/table';
import { datasetOf } from '../model/table-name';
import type { View } from '../model/view';
import type { CatalogVersion } from './catalog-version';
import type { FileChange } from './compare-items';
import type { EditedCatalog } from './edited-catalogs';
import type { Mentions } from './view-mentions';

/** Some views, with every table and view that they need. */
interface Definitions {
  datasets: Dataset[];
  tables: Table[];
  views: View[];
  /** The names of the whole catalog. */
  allIds(): string[];
}

/** The views that a change may affect, which must be analysed in both versions. */
export interface Reach {
  /** As they are after the change. */
  views: View[];
  before: Definitions;
  after: Definitions;
  /** What the files alone show. */
  changes: readonly FileChange[];
  /** The tables and views of either version that a view's text may mean, with the index of the first mention. */
  mentioned(view: View): Map<string, number>;
}

/** These cannot alter what a query means. */
const UNSEEN: DiffRule[] = [
  'settings-changed',
  'column-described',
  'check-tightened',
  'check-loosened',
  'key-added',
  'key-removed',
];

function definitions(
  version: CatalogVersion,
  starts: readonly string[],
  mentions: Mentions,
): Definitions {
  const allIds = (): string[] => version.datasets().flatMap((name) => version.idsIn(name));
  const needed: Definitions = { datasets: [], tables: [], views: [], allIds };
  const ids = new Set(starts);
  for (const id of ids) {
    const { table, view } = version.item(id) ?? {};
    if (view) needed.views.push(view);
    else if (table) needed.tables.push(table.table);
    if (view) for (const other of mentions.of(view).keys()) ids.add(other);
  }
  const names = new Set([...ids].map((id) => datasetOf(id)));
  return { ...needed, datasets: [...names].map((name) => version.dataset(name)) };
}

/** The tables and views that a query may find different after a change. */
function alteredBy(
  { kind, rule, table: name }: FileChange,
  { before, after }: EditedCatalog,
): string[] {
  if (kind !== 'dataset')
    return kind === 'view' || (kind === 'table' && !UNSEEN.includes(rule)) ? [name] : [];
  const keys = ['environments', 'location', 'isCaseInsensitive'] as const;
  return changedKeys(before.dataset(name), after.dataset(name), keys).length
    ? before.idsIn(name)
    : [];
}

/** Undefined where `changes` reach no view. A file with errors is stopped for those, and reaches none. */
export function reachOf(
  catalog: EditedCatalog,
  views: readonly View[],
  mentions: Mentions,
  changes: readonly FileChange[],
): Reach | undefined {
  const faulty = new Set(
    changes.flatMap(({ rule, table }) => (rule === 'invalid-file' ? table : [])),
  );
  const reads = new Map(views.map((view) => [view.id, [...mentions.of(view).keys()]]));
  const starts = [...new Set(changes.flatMap((change) => alteredBy(change, catalog)))]
    .filter((id) => !faulty.has(id))
    .map((name): FlowNode => ({ kind: reads.has(name) ? 'view' : 'table', name }));
  const downstream = downstreamIn(dataFlow({ pipelines: [], reads, idsIn: () => [] }));
  const names = new Set([...starts, ...downstream(starts)].map(({ name }) => name));
  const reached = views.filter(({ id }) => names.has(id) && !faulty.has(id));
  if (reached.length === 0) return undefined;
  const ids = reached.map(({ id }) => id);
  return {
    views: reached,
    before: definitions(catalog.before, ids, mentions),
    after: definitions(catalog.after, ids, mentions),
    changes,
    mentioned: (view) => mentions.of(view),
  };
}

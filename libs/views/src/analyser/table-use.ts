// What a query takes from its tables, by ZetaSQL's resolved tree.
import type { Analyser } from './analyser';
import { hiddenLimits } from './hidden-limits';
import { inherited, type Node, resolvedTree } from './resolved-tree';
import { analysedName, type Relation } from './sql-catalog';

interface Column {
  columnId: string;
  name: string;
}

interface TableUse {
  /** By table: the columns that the query can see, in which a `*` counts. */
  seen: Map<string, Set<string>>;
  /** Those of them on which its result depends. */
  needed: Map<string, Set<string>>;
  /** Its clauses and functions that the evaluator would ignore, or refuse without naming them. */
  unsupported: string[];
  /** Its calls that could catch a limit which only the evaluator has. */
  hiding: string[];
}

/** The evaluator lacks the data for these: Unicode's collations, and the list of public suffixes. */
const WITHOUT_DATA = ['collate', 'net.reg_domain', 'net.public_suffix'];

const columnsOf = (scan: Node): Column[] => inherited<Column[]>(scan, 'columnList') ?? [];

function unsupportedIn(key: string, value: Node): string | undefined {
  if (key === 'forSystemTimeExpr') return 'FOR SYSTEM_TIME AS OF';
  if (/^collation(Name|List)?$/.test(key) && Object.keys(value).length) return 'COLLATE';
  if (key !== 'function') return undefined;
  const [group, name] = String(value['name']).split(':');
  return group === 'BigQuery' || WITHOUT_DATA.includes(name!) ? name!.toUpperCase() : undefined;
}

export function tableUse(analyser: Analyser, sql: string, tables: readonly Relation[]): TableUse {
  const used = new Set<string>();
  const unsupported = new Set<string>();
  const found = { resolvedTableScanNode: [] as Node[], resolvedWithRefScanNode: [] as Node[] };
  const withQueries = new Map<unknown, Column[]>();
  const waiting = [resolvedTree(analyser, sql, tables)];
  for (const node of waiting) {
    if ('columnId' in node) used.add(node['columnId'] as string);
    for (const [key, value] of Object.entries(node) as [string, Node][]) {
      // A scan lists the columns that pass through it, which is no use of them.
      if (typeof value !== 'object' || (key === 'columnList' && 'isOrdered' in node)) continue;
      // But a subquery's value is its list, and no node names those columns again.
      if (key === 'subquery') for (const { columnId } of columnsOf(value)) used.add(columnId);
      if (key === 'withSubquery') withQueries.set(node['withQueryName'], columnsOf(value));
      if (Object.hasOwn(found, key)) found[key as keyof typeof found].push(value);
      const fault = unsupportedIn(key, value);
      if (fault) unsupported.add(fault);
      waiting.push(value);
    }
  }
  // Each use of a WITH query has columns of its own, which stand for the query's in their order.
  for (let before = -1; before !== used.size;) {
    before = used.size;
    for (const scan of found.resolvedWithRefScanNode) {
      const sources = withQueries.get(scan['withQueryName'])!;
      for (const [at, { columnId }] of columnsOf(scan).entries())
        if (used.has(columnId)) used.add(sources[at]!.columnId);
    }
  }
  const byTable = (keeps: (column: Column) => boolean): TableUse['seen'] =>
    new Map(
      tables.map(({ id }) => {
        const scans = found.resolvedTableScanNode.filter(
          ({ table }) => (table as Node)['name'] === analysedName(id),
        );
        const columns = scans.flatMap(columnsOf).filter(keeps);
        return [id, new Set(columns.map(({ name }) => name))];
      }),
    );
  return {
    seen: byTable(() => true),
    needed: byTable(({ columnId }) => used.has(columnId)),
    unsupported: [...unsupported],
    hiding: hiddenLimits(waiting),
  };
}

// What BigQuery does not allow in a materialized view. The analyser knows none of this.
import { type Field, type Finding, type Table, type View, viewFinding } from '@headrace/catalog';
import type { ReadQuery } from '../check/read-query';
import { type Fault, layoutFaults } from './layout';
import { type Construct, constructsOf } from './outline';

/** A table or view as the query names it, with its file if the catalog has one. */
interface Source {
  id: string;
  at: number;
  table?: Table;
  view?: View;
}

const words = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

const INCREMENTAL_AGGREGATES = words(`
  ANY_VALUE APPROX_COUNT_DISTINCT ARRAY_AGG AVG BIT_AND BIT_OR BIT_XOR COUNT COUNTIF HLL_COUNT.INIT
  LOGICAL_AND LOGICAL_OR MAX MAX_BY MIN MIN_BY SUM`);
const OTHER_AGGREGATES = words(`
  APPROX_QUANTILES APPROX_TOP_COUNT APPROX_TOP_SUM ARRAY_CONCAT_AGG CORR COVAR_POP COVAR_SAMP
  HLL_COUNT.MERGE HLL_COUNT.MERGE_PARTIAL ST_CENTROID_AGG ST_EXTENT ST_UNION_AGG STDDEV STDDEV_POP
  STDDEV_SAMP STRING_AGG VAR_POP VAR_SAMP VARIANCE`);
const UNREPEATABLE = words(`
  CURRENT_DATE CURRENT_DATETIME CURRENT_TIME CURRENT_TIMESTAMP GENERATE_UUID RAND SESSION_USER`);

const CLAUSES: Record<string, string> = {
  OVER: 'a window function',
  'RIGHT JOIN': 'a RIGHT JOIN',
  'FULL JOIN': 'a FULL JOIN',
  'ARRAY subquery': 'an ARRAY subquery',
  HAVING: 'HAVING',
  TABLESAMPLE: 'TABLESAMPLE',
  'FOR SYSTEM_TIME AS OF': 'FOR SYSTEM_TIME AS OF',
};

const CURE =
  'Move that to a plain view on top of this one, or set "allowNonIncrementalDefinition" and "maxStaleness".';

const notIncremental = (what: string, at: number, isUnsure = false): Fault => ({
  message: `An incremental materialized view ${isUnsure ? 'may be refused with' : 'cannot have'} ${what}. ${CURE}`,
  at,
  isUnsure,
});

function constructFault({ name, at, isCall, isColumn, isDistinct }: Construct): Fault | undefined {
  if (!isCall) {
    if (/^(UNION DISTINCT|INTERSECT|EXCEPT)/.test(name)) return notIncremental(name, at, true);
    return CLAUSES[name] === undefined ? undefined : notIncremental(CLAUSES[name], at);
  }
  if (UNREPEATABLE.has(name)) return notIncremental(`${name}, whose result changes`, at);
  if (OTHER_AGGREGATES.has(name)) return notIncremental(`the aggregate ${name}`, at);
  if (!INCREMENTAL_AGGREGATES.has(name)) return undefined;
  if (!isColumn) return notIncremental(`a value that is computed from ${name}`, at);
  return isDistinct ? notIncremental(`${name}(DISTINCT …)`, at, true) : undefined;
}

function incrementalFaults(constructs: Construct[], sources: Source[]): Fault[] {
  const [, regrouping] = constructs.filter(({ name }) => name === 'GROUP BY');
  const repeat = sources.find(({ id }, at) => sources.findIndex((each) => each.id === id) < at);
  // The arms of a UNION ALL may each group, and each read the same table.
  const isUnion = constructs.some(({ name }) => name === 'UNION ALL');
  return [
    ...constructs.flatMap((construct) => constructFault(construct) ?? []),
    ...(regrouping ? [notIncremental('a second GROUP BY', regrouping.at, true)] : []),
    ...(repeat ? [notIncremental(`${repeat.id} twice`, repeat.at, isUnion)] : []),
  ];
}

function sourceFault({ id, at, table, view }: Source): Fault | undefined {
  const cannot = (what: string): string => `A materialized view cannot read ${id}, ${what}.`;
  if (view?.materializedView)
    return {
      at,
      message: `${cannot('which is one too')} Read its tables, or make one of the two a plain view.`,
    };
  if (id.endsWith('*')) return { at, message: `${cannot('a wildcard')} Name the tables.` };
  if (view)
    return {
      at,
      isUnsure: true,
      message: `${id} is a view, which a materialized view can read only in a preview of BigQuery. Read its tables.`,
    };
  if (table?.kind !== 'EXTERNAL') return undefined;
  return {
    at,
    isUnsure: true,
    message: `${cannot('an external table')} Only BigLake tables with cached metadata are allowed.`,
  };
}

/**
 * @param fileOf Finds a table or view of the catalog by its name in the query.
 * @param fields The view's own, if they are known.
 */
export function materializedFindings(
  { view, nodes, uses }: ReadQuery,
  fileOf: (name: string) => Pick<Source, 'table' | 'view'>,
  fields?: readonly Field[],
): Finding[] {
  if (!view.materializedView || nodes.length === 0) return [];
  const constructs = constructsOf(nodes, view.sql);
  const sources = uses
    .map(({ name, path }) => ({ id: name, at: path.start, ...fileOf(name) }))
    .sort((a, b) => a.at - b.at);
  const faults: Fault[] = [
    ...sources.flatMap((source) => sourceFault(source) ?? []),
    ...constructs
      .filter(({ name }) => name === '@@')
      .map(({ at }) => ({
        at,
        message: 'A materialized view cannot use a system variable. Write its value.',
      })),
    ...(view.materializedView.allowNonIncrementalDefinition
      ? []
      : incrementalFaults(constructs, sources)),
    ...layoutFaults(
      view,
      sources.map(({ table }) => table),
      fields?.map(({ name }) => name),
    ),
  ];
  return faults.map(({ message, at, isUnsure }) =>
    viewFinding(
      view,
      isUnsure ? 'doubtful-materialized-view' : 'invalid-materialized-view',
      message,
      at,
    ),
  );
}

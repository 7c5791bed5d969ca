// One query for all the rules of a table, so that they see it as of one moment.
import type { Field } from '@headrace/catalog';
import { ROW } from '../warehouse/export-values';
import type { BoundRule } from './bind-rule';
import { offendingValue } from './check-sql';
import type { AuditDialect, StoredTable } from './dialect';

const SAMPLE_ROWS = 3;
const SAMPLE_COLUMNS = 5;

interface Test {
  /** Is NULL for a row that keeps to the rule. */
  fault: string;
  join?: string;
}

/** Each key is joined with a list of distinct keys, so that no row is counted twice. */
function keyTest(
  dialect: AuditDialect,
  stored: StoredTable,
  { paths, parent }: BoundRule,
  alias: string,
): Test {
  const keysOf = (columns: readonly Field[]): string[] =>
    columns.map((field) => dialect.key(field, `${ROW}.${dialect.identifier(field.name)}`));
  const { table, columns } = parent ?? { table: stored, columns: paths.flat() };
  const [own, listed] = [keysOf(paths.flat()), keysOf(columns)];
  const keys = `SELECT ${listed.map((key, at) => `${key} AS key_${at}`).join(', ')}
    FROM ${table.source(columns)} AS ${ROW}`;
  const names = listed.map((_, at) => `key_${at}`).join(', ');
  const join = `LEFT JOIN (SELECT ${names} FROM (${keys}) GROUP BY ${names}${parent ? '' : ' HAVING COUNT(*) > 1'})
    AS ${alias} ON ${own.map((key, at) => `${key} = ${alias}.key_${at}`).join(' AND ')}`;
  const hasNull = own.map((key) => `${key} IS NULL`).join(' OR ');
  const isBroken = parent
    ? `NOT (${hasNull}) AND ${alias}.key_0 IS NULL`
    : `${hasNull} OR ${alias}.key_0 IS NOT NULL`;
  return { fault: `CASE WHEN ${isBroken} THEN '' END`, join };
}

const isPlain = ({ type, mode }: Field): boolean =>
  mode !== 'REPEATED' && !['RECORD', 'RANGE', 'JSON', 'GEOGRAPHY'].includes(type);

export interface AuditQuery {
  /** Gives one row: the count of all rows, then each rule's count and its samples. */
  sql: string;
  /** For each rule, the names of the values in a sample. */
  sampleColumns: string[][];
}

export function auditQuery(
  dialect: AuditDialect,
  stored: StoredTable,
  rules: readonly BoundRule[],
): AuditQuery {
  const ruled = [...new Set(rules.flatMap(({ paths }) => paths.map((path) => path[0]!)))];
  const key = rules.find(({ rule }) => rule.kind === 'primaryKey')?.paths.flat() ?? [];
  const others = stored.fields.filter(
    (field) => isPlain(field) && (!dialect.billsByColumn || ruled.includes(field)),
  );
  const context = [...new Set([...key, ...others])].slice(0, Math.max(key.length, SAMPLE_COLUMNS));
  const shown = [...new Set([...context, ...ruled.filter(isPlain)])];

  const tests = rules.map((bound, at): Test => {
    const { rule, paths } = bound;
    return 'checks' in rule
      ? { fault: offendingValue(dialect, ROW, paths[0]!, rule.kind, rule.checks) }
      : keyTest(dialect, stored, bound, `headrace_keys_${at}`);
  });
  const samples = rules.map(({ rule, paths }, at) => {
    const own = paths.flat();
    const isInside = own.length > paths.length || !own.every(isPlain);
    const texts = new Map(
      [...context, ...(isInside ? [] : own)].map((field) => [
        field.name,
        `text_${shown.indexOf(field)}`,
      ]),
    );
    return isInside ? texts.set(rule.paths[0]!.join('.'), `fault_${at}`) : texts;
  });

  const values = [
    ...shown.map(
      (field, at) =>
        `${dialect.text(field, `${ROW}.${dialect.identifier(field.name)}`)} AS text_${at}`,
    ),
    ...tests.map(({ fault }, at) => `${fault} AS fault_${at}`),
  ];
  const totals = samples.map(
    (texts, at) => `COUNT(fault_${at}) AS rows_${at},
      ${dialect.samples(`fault_${at} IS NOT NULL`, [...texts.values()], SAMPLE_ROWS)} AS samples_${at}`,
  );
  return {
    sql: `SELECT COUNT(*) AS all_rows, ${totals.join(', ')} FROM (
      SELECT ${values.join(', ')} FROM ${stored.source([...new Set([...shown, ...ruled])])} AS ${ROW}
      ${tests.flatMap(({ join }) => join ?? []).join('\n')})`,
    sampleColumns: samples.map((texts) => [...texts.keys()]),
  };
}

import { count, figure } from '@headrace/base';
import {
  holdsErrors,
  type Load,
  partitionNames,
  type RowsBefore,
  UNPARTITIONED,
} from '@headrace/io';
import type { RunReport } from '@headrace/runtime';

function shrinkWarning(load: Load, { replaced = 0 }: RowsBefore): string[] {
  const { table, write, scope, rows } = load;
  // Fewer rejected rows than last time is good news.
  if (rows * 2 >= replaced || holdsErrors(load)) return [];
  const part = scope ? ` for ${scope.value}` : write === 'partitions' ? ' in those partitions' : '';
  return [
    `${table.id} shrank by more than half: its ${count(replaced, 'row')}${part} gave way to ${figure(rows)}. Was the input complete, or was this meant to append?`,
  ];
}

function tableReport(load: Load, before: RowsBefore): RunReport['tables'][0] {
  const { table, rows, write, scope, partitions = [] } = load;
  return {
    table: table.id,
    rows,
    write,
    rows_before: before.rows,
    rows_replaced: before.replaced,
    ...(scope && write === 'replace' && { where: { [scope.column]: scope.value } }),
    ...(write === 'partitions' && { partitions: partitionNames(table, partitions) }),
    ...(write === 'merge' && { rows_updated: before.updated, rows_inserted: before.inserted }),
  };
}

const outsideWarning = ({ table, partitions }: RunReport['tables'][0]): string[] =>
  partitions?.includes(UNPARTITIONED)
    ? [
        `Some rows lie beyond the partitions of ${table}. All such rows share one, ${UNPARTITIONED}, which was replaced too.`,
      ]
    : [];

const repeatWarning = (
  { table, rows }: Load,
  { updated = 0, inserted = 0 }: RowsBefore,
): string[] =>
  updated + inserted > rows
    ? [
        `${table.id} had some of these keys more than once already, and still has. Run \`headrace audit ${table.id}\` to see them.`,
      ]
    : [];

/** Adds to a report what the commit does to the rows that each table had. */
export function withRowsBefore(
  report: RunReport,
  loads: readonly Load[],
  before: readonly RowsBefore[],
  isDryRun?: boolean,
): RunReport {
  const tables = loads.map((load, index) => tableReport(load, before[index]!));
  return {
    ...report,
    ...(isDryRun && { dry_run: true }),
    tables,
    warnings: [
      ...report.warnings,
      ...loads.flatMap((load, index) => shrinkWarning(load, before[index]!)),
      ...loads.flatMap((load, index) => repeatWarning(load, before[index]!)),
      ...tables.flatMap(outsideWarning),
    ],
  };
}

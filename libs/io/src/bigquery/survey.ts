// Makes a staged load's checks and counts, and from them the statements that commit it.
import type { Field } from '@headrace/catalog';
import { findColumn } from '../warehouse/export-values';
import {
  conflictingRows,
  type FaultyKeys,
  incompleteRows,
  repeatedKeys,
} from '../warehouse/refusals';
import { partitionColumn, partitionTally } from '../warehouse/touched-partitions';
import { isWhole, type RowsBefore } from '../warehouse/warehouse';
import { rowCount } from './live-table';
import {
  keyOf,
  lowestKeysSql,
  partitionsOfKeys,
  repeatedKeysSql,
  replacedRows,
  type StagedLoad,
  storedIn,
  storedRows,
  writeSql,
} from './load-sql';
import {
  conflictingKeysSql,
  incompleteKeysSql,
  matchedPartitionsSql,
  matchedRows,
  mergeSql,
  newKeysSql,
} from './merge-sql';
import { countOf, type Session } from './session';
import { emptyFilter } from './sql';

export interface Survey {
  before: RowsBefore;
  /** Queries that give no row, unless another writer has made the survey untrue since. */
  doubts: string[];
  statements: string[];
}

type Select = Session['select'];

async function faultyKeys(
  select: Select,
  load: StagedLoad,
  keys: string,
): Promise<FaultyKeys | undefined> {
  const rows = await select(lowestKeysSql(load, keys));
  return (
    rows[0] && { total: Number(rows[0][0]), lowest: rows.map((row) => row.slice(1) as string[]) }
  );
}

/** A row may move to another partition, so the input does not tell where it lies now. */
async function findPartitions(select: Select, load: StagedLoad): Promise<string | undefined> {
  const column = partitionColumn(load.table);
  if (!column) return undefined;
  const tally = partitionTally(load.table, [column])!;
  const samples = await select(matchedPartitionsSql(load));
  // With no match any partition will do, and a table may insist that one is named.
  tally.add((samples.length ? samples : [[null]]).map(([value]) => ({ [column.name]: value })));
  return storedIn(load, tally.spans());
}

async function surveyMerge(select: Select, load: StagedLoad, rows: number): Promise<Survey> {
  const before = { rows, replaced: 0, updated: 0, inserted: 0 };
  if (load.rows === 0) return { before, doubts: [], statements: [] };
  const conflicts = await faultyKeys(select, load, conflictingKeysSql(load));
  if (conflicts) throw conflictingRows(load, conflicts);

  const known = partitionsOfKeys(load);
  const found = known ? undefined : await findPartitions(select, load);
  const near = known ?? found;
  const required = load.table.fields.filter(
    ({ name, mode, defaultValueExpression }: Field) =>
      mode === 'REQUIRED' && (findColumn(load.columns, name) || !defaultValueExpression),
  );
  const [inserted, ...gaps] = (await select(newKeysSql(load, required, near)))[0]!.map(Number);
  const lacking = required.filter((_, at) => gaps[at]);
  const keys =
    lacking.length && (await faultyKeys(select, load, incompleteKeysSql(load, lacking, near)));
  const names = lacking.map(({ name }) => name);
  if (keys) throw incompleteRows(load, keys, names);

  return {
    before: { ...before, inserted, updated: await countOf(select, matchedRows(load, near)) },
    doubts: found ? [`SELECT 1 FROM ${matchedRows(load, `NOT COALESCE(${found}, FALSE)`)}`] : [],
    statements: [mergeSql(load, near)],
  };
}

/** Throws the refusal, if the load earns one. */
export async function survey(select: Select, load: StagedLoad): Promise<Survey> {
  // A count is free only without a filter.
  const rows = emptyFilter(load.live) ? rowCount(load.live) : await countOf(select, load.target);
  if (load.write === 'merge') return surveyMerge(select, load, rows);

  const doubts = load.rows && keyOf(load).length ? [repeatedKeysSql(load)] : [];
  const repeated = doubts[0] && (await faultyKeys(select, load, doubts[0]));
  if (repeated) throw repeatedKeys(load, repeated);
  const statements = writeSql(load);
  if (isWhole(load)) return { before: { rows, replaced: rows }, doubts: [], statements };
  const some = replacedRows(load);
  const replaced = some ? await countOf(select, storedRows(load, some)) : 0;
  return { before: { rows, replaced }, doubts, statements };
}

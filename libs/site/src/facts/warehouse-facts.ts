// What the site takes from a warehouse: counts, times and the names of tables and pipelines.
import { existsSync } from 'node:fs';
import { count, isUserError, UserError } from '@headrace/base';
import { type Table, tableId, tryParseTableName } from '@headrace/catalog';
import { countRows, noWarehouse, openWarehouse } from '@headrace/io';
import type { RowCount, RunRecord, WarehouseLocation } from '@headrace/io';
import type { Run, TableFacts, WarehouseFacts, Written } from './site-facts';

const RUNS_SEARCHED = 5000;

export interface WarehouseSource {
  location: WarehouseLocation;
  /** Whether the user asked for it. If so, it is an error that it cannot be read. */
  isNamed: boolean;
}

interface WarehouseReading {
  warehouse: WarehouseFacts;
  counts: Map<string, Pick<TableFacts, 'rows' | 'rowsNote'>>;
  /** The newest first. */
  runs: Run[];
}

/** The tables to count, which depend on what has run. */
type TablesOf = (runs: readonly Run[]) => readonly Table[];

const WHY_NO_COUNT: Record<Exclude<RowCount, number>, string> = {
  absent: 'The warehouse does not have this table yet.',
  denied: 'The account that built this site may not see this table.',
  uncounted: 'The warehouse does not hold this table’s rows, and has no count of them.',
};

/** Picks each key by name. A record also has file names and partitions, which may be values. */
function runOf(record: RunRecord, location: WarehouseLocation): Run {
  const idOf = (table: string): string => {
    const name = tryParseTableName(table);
    const isOwn = location.kind === 'duckdb' || name?.project === location.cloud.project;
    return name && isOwn ? tableId(name) : table;
  };
  return {
    id: record.id,
    pipeline: record.pipeline,
    started: record.started,
    read: record.input_records,
    rejected: record.wrong_records,
    written: (record.tables as Written[]).map(({ table, rows, write }) => ({
      table: idOf(table),
      rows,
      write,
    })),
  };
}

function notesOn(records: RunRecord[] | undefined): string[] {
  if (!records) return ['The warehouse keeps no history of runs, or this account may not read it.'];
  if (records.length === 0) return ['No run has been recorded yet.'];
  return records.length > RUNS_SEARCHED
    ? [`Only the last ${count(RUNS_SEARCHED, 'run')} of all pipelines were searched.`]
    : [];
}

async function read(location: WarehouseLocation, tablesOf: TablesOf): Promise<WarehouseReading> {
  const isLocal = location.kind === 'duckdb';
  const name = isLocal ? 'the local warehouse' : `BigQuery project ${location.cloud.project}`;
  const readAt = new Date().toISOString();
  const records = await openWarehouse(location).runs({ limit: RUNS_SEARCHED + 1 });
  const runs = (records ?? []).slice(0, RUNS_SEARCHED).map((record) => runOf(record, location));
  const tables = tablesOf(runs);
  const ids = tables.map(({ id }) => id);
  const found = await countRows(location, ids);
  if (!records && ids.length && found.every((each) => each === 'absent' || each === 'denied'))
    throw new UserError(
      `${name} has none of the catalog’s tables, or this account may not see them. Check --project or --env, or pass --no-warehouse.`,
    );
  const counts = tables.map(({ id, kind }, at) => {
    // The local stand-in for an external table is always empty.
    const rows = isLocal && kind ? 'uncounted' : found[at]!;
    return [id, typeof rows === 'number' ? { rows } : { rowsNote: WHY_NO_COUNT[rows] }] as const;
  });
  return {
    warehouse: { name, readAt, notes: notesOn(records) },
    counts: new Map(counts),
    runs,
  };
}

const without = (why: string): WarehouseReading => ({
  warehouse: { notes: [`${why}, so there are no row counts or runs.`] },
  counts: new Map(),
  runs: [],
});

export async function readWarehouse(
  source: WarehouseSource | undefined,
  tablesOf: TablesOf,
  warn: (message: string) => void,
): Promise<WarehouseReading> {
  if (!source) return without('The site was built without a warehouse');
  const { location, isNamed } = source;
  if (location.kind === 'duckdb' && !existsSync(location.file)) {
    if (!isNamed) return without('No warehouse was found');
    throw noWarehouse(location.file);
  }
  try {
    return await read(location, tablesOf);
  } catch (error) {
    if (isNamed || !isUserError(error)) throw error;
    // The message has a path of this machine, so it stays off the page.
    warn(`${error.message} The site has no row counts or runs.`);
    return without('The local warehouse could not be read');
  }
}

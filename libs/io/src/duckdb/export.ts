import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import { UserError } from '@headrace/base';
import { displayPath, tableId } from '@headrace/catalog';
import { diskStore } from '../files/disk-store';
import type { ReadSize, TableExport, TableRead } from '../warehouse/warehouse';
import { connect, explainDuckDbError } from './connection';
import { type ExportQuery, exportQuery, howToCreate } from './export-query';
import { withinMemory } from './load-settings';
import { literal } from './sql';

/** DuckDB samples whole blocks of 2,048 rows, and this makes it all but sure that some are chosen. */
const SAMPLE_ROWS = 65_536;
const SAMPLE_MARGIN = 1.25;

/** Nobody can write to the file while it is open, so all reads see it as of one moment. */
async function forEachRead<T>(
  file: string,
  reads: readonly TableRead[],
  work: (connection: DuckDBConnection, query: ExportQuery) => Promise<T>,
  signal?: AbortSignal,
): Promise<T[]> {
  if (!reads[0]) return [];
  if (!existsSync(file)) {
    throw new UserError(
      `There is no warehouse at ${displayPath(file)}, and so no table ${tableId(reads[0].name)}. ${howToCreate(reads[0])}`,
    );
  }
  const { connection, close } = await connect(file, 'READ_ONLY');
  const interrupt = (): void => connection.interrupt();
  signal?.addEventListener('abort', interrupt);
  try {
    const results: T[] = [];
    for (const read of reads) {
      const query = await exportQuery(connection, read);
      const attempt = async (limit: string): Promise<T> => {
        await connection.run(`SET preserve_insertion_order = false; RESET memory_limit; ${limit}`);
        signal?.throwIfAborted();
        return work(connection, query);
      };
      results.push(await withinMemory([read], attempt));
    }
    return results;
  } catch (error) {
    signal?.throwIfAborted();
    throw explainDuckDbError(error, file);
  } finally {
    signal?.removeEventListener('abort', interrupt);
    close();
  }
}

export function measureTables(
  file: string,
  reads: readonly TableRead[],
  warn?: (message: string) => void,
): Promise<ReadSize[]> {
  return forEachRead(file, reads, async (connection, { cells, from, where, warnings }) => {
    for (const warning of warnings) warn?.(warning);
    const number = async (sql: string): Promise<number> =>
      Number((await connection.runAndReadAll(sql)).getRows()[0]![0]);
    const rows = await number(`SELECT count(*) ${from} ${where}`);
    const isSampled = rows > SAMPLE_ROWS;
    const percent = ((100 * SAMPLE_ROWS) / rows).toFixed(9);
    const sample = isSampled ? `TABLESAMPLE ${percent}% (system, 1)` : '';
    const length = `strlen(concat(${cells.join(', ')})) + ${cells.length}`;
    const mean = await number(`SELECT avg(${length}) ${from} ${sample} ${where}`);
    return { rows, bytes: Math.ceil(rows * mean * (isSampled ? SAMPLE_MARGIN : 1)) };
  });
}

/** Writes a line for each row, with tabs between its cells. NULL is an empty cell. */
export function exportTables(
  file: string,
  staging: string,
  reads: readonly TableRead[],
  signal?: AbortSignal,
): Promise<TableExport[]> {
  const copy = async (
    connection: DuckDBConnection,
    { cells, from, where }: ExportQuery,
  ): Promise<TableExport> => {
    const path = join(staging, `export-${randomUUID()}.tsv`);
    const { rowsChanged } = await connection.run(
      `COPY (SELECT ${cells.map((cell, index) => `${cell} AS c${index}`).join(', ')} ${from} ${where})
      TO ${literal(path)} (FORMAT csv, HEADER false, DELIMITER '\t', NEW_LINE '\\n', QUOTE '', ESCAPE '')`,
    );
    return { files: await diskStore.match(path, '.'), rows: rowsChanged };
  };
  return forEachRead(file, reads, copy, signal);
}

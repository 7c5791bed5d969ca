import { randomUUID } from 'node:crypto';
import { existsSync, linkSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import { type Field, type Table } from '@headrace/catalog';
import { createStagingFolder } from '../files/run-folders';
import type { RunFilter, RunRecord, TakenFile } from '../warehouse/history';
import type {
  BeforeChange,
  Definition,
  Load,
  QueryOptions,
  QueryPage,
  ReadSize,
  Run,
  TableExport,
  TableRead,
  Target,
  Warehouse,
} from '../warehouse/warehouse';
import { commitLoads } from './commit';
import { connect, explainDuckDbError, noWarehouse } from './connection';
import { evolve } from './evolve';
import { exportTables, measureTables } from './export';
import { readFiles, readRuns } from './history';
import { dueToMigrate, judgeChange, proveChange, replacesTable, warningsFor } from './judge-change';
import { loadSettings, withinMemory } from './load-settings';
import { readEntry, writeEntry } from './ledger';
import { queryPages } from './query';
import { addViews } from './view-rows';

/** The warehouse on a laptop: one DuckDB file, whose tables are made from the schema files. */
export class DuckDbWarehouse implements Warehouse {
  /** @param waitSeconds How long a change waits for another program to close the file. */
  constructor(
    private readonly file: string,
    private readonly waitSeconds?: number,
  ) {}

  async check(targets: readonly Target[], warn?: (message: string) => void): Promise<Field[][]> {
    if (existsSync(this.file)) {
      await this.inTransaction(async (connection) => {
        for (const target of targets) {
          const entry = await readEntry(connection, target.name);
          const verdict = await proveChange(connection, entry, target);
          for (const warning of warningsFor(verdict)) warn?.(warning);
        }
      });
    }
    return targets.map(({ table }) => table.fields);
  }

  complete({ table }: Definition): Promise<Table> {
    return Promise.resolve(table);
  }

  async apply(definitions: readonly Definition[], reset: boolean): Promise<string[]> {
    await this.createIfMissing();
    const warnings: string[] = [];
    await this.inTransaction(async (connection) => {
      for (const definition of definitions) {
        const known = await readEntry(connection, definition.name);
        const entry = reset ? undefined : known;
        warnings.push(...warningsFor(judgeChange(entry, definition)));
        const evolved = await evolve(connection, entry, definition, true);
        await writeEntry(
          connection,
          definition.name,
          reset ? { ...evolved, used: known?.used } : evolved,
        );
      }
    });
    return warnings;
  }

  measure(reads: readonly TableRead[], warn?: (message: string) => void): Promise<ReadSize[]> {
    return measureTables(this.file, reads, warn);
  }

  async export(
    { staging, isDryRun }: Run,
    reads: readonly TableRead[],
    signal?: AbortSignal,
  ): Promise<TableExport[]> {
    // Only a migration is worth locking other readers out for.
    const due = isDryRun ? [] : await this.reading((connection) => dueToMigrate(connection, reads));
    if (due.length) await this.apply(due, false);
    return exportTables(this.file, staging, reads, signal);
  }

  createStaging(runId: string): Promise<string> {
    return createStagingFolder(this.file, runId);
  }

  async commit(
    { id: runId, staging, isDryRun }: Run,
    loads: readonly Load[],
    signal?: AbortSignal,
    beforeChange?: BeforeChange,
  ): Promise<void> {
    if (isDryRun && !existsSync(this.file)) {
      const standIn = new DuckDbWarehouse(join(staging, 'dry-run.duckdb'));
      return standIn.commit({ id: runId, staging }, loads, signal, beforeChange);
    }
    await this.createIfMissing();
    await withinMemory(loads, (limit) =>
      this.inTransaction(
        async (connection) => {
          await connection.run(`${loadSettings(loads)}; ${limit}`);
          await commitLoads(connection, runId, loads, beforeChange);
        },
        signal,
        isDryRun ? 'ROLLBACK' : 'COMMIT',
      ),
    );
  }

  takenFiles(definition: Definition): Promise<TakenFile[]> {
    return this.reading(async (connection) => {
      const entry = await readEntry(connection, definition.name);
      const isKept = entry && !replacesTable(judgeChange(entry, definition));
      return isKept ? readFiles(connection, definition.name) : [];
    });
  }

  runs(filter: RunFilter): Promise<RunRecord[]> {
    return this.reading((connection) => readRuns(connection, filter));
  }

  async *query(sql: string, { views = [] }: QueryOptions = {}): AsyncGenerator<QueryPage> {
    const isStored = existsSync(this.file);
    if (!isStored && views.length === 0) throw noWarehouse(this.file);
    const { connection, close } = await (isStored
      ? connect(this.file, 'READ_ONLY')
      : connect(':memory:', 'READ_WRITE'));
    try {
      await addViews(connection, views);
      yield* queryPages(connection, sql);
    } finally {
      close();
    }
  }

  private async reading<T>(read: (connection: DuckDBConnection) => Promise<T[]>): Promise<T[]> {
    if (!existsSync(this.file)) return [];
    const { connection, close } = await connect(this.file, 'READ_ONLY');
    return read(connection).finally(close);
  }

  /** Builds the empty file elsewhere first: a half-written one could never be opened again. */
  private async createIfMissing(): Promise<void> {
    if (existsSync(this.file)) return;
    const folder = await this.createStaging(randomUUID());
    const empty = join(folder, 'empty.duckdb');
    try {
      (await connect(empty, 'READ_WRITE')).close();
      // The log of a deleted warehouse must not be replayed into the new one.
      if (!existsSync(this.file)) rmSync(`${this.file}.wal`, { force: true });
      moveUnlessPresent(empty, this.file);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  private async inTransaction(
    work: (connection: DuckDBConnection) => Promise<void>,
    signal?: AbortSignal,
    ending = 'COMMIT',
  ): Promise<void> {
    const { connection, close } = await connect(this.file, 'READ_WRITE', this.waitSeconds);
    const interrupt = (): void => connection.interrupt();
    signal?.addEventListener('abort', interrupt);
    try {
      await connection.run('BEGIN');
      await work(connection);
      signal?.throwIfAborted();
      signal?.removeEventListener('abort', interrupt);
      await connection.run(ending);
    } catch (error) {
      signal?.throwIfAborted();
      throw explainDuckDbError(error, this.file);
    } finally {
      signal?.removeEventListener('abort', interrupt);
      // Closing rolls back whatever was not committed.
      close();
    }
  }
}

function moveUnlessPresent(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch {
    // Either another run was first, or this file system has no hard links.
    if (!existsSync(to)) renameSync(from, to);
  }
}

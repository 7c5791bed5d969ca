// Where a commit stages its rows. A session's temporary tables need no grant and no dataset.
import { randomUUID } from 'node:crypto';
import { type Field, providerFields } from '@headrace/catalog';
import { type Cloud, isEmulator } from '../google/cloud';
import type { QueryValue } from '../warehouse/warehouse';
import type { BigQueryJob } from './api';
import { queryJob, runJob } from './jobs';
import { tableReference } from './live-table';
import { resultRows } from './query';

const DATASET = '_SESSION';
const CLOSE_MS = 20_000;

export interface Session {
  /** Loads JSON lines into a new temporary table, which is free. Gives its name in SQL. */
  stage(columns: readonly Field[], uris: readonly string[]): Promise<string>;
  select: (sql: string) => Promise<QueryValue[][]>;
  execute(sql: string): Promise<void>;
  /** The configuration of one job that runs all of these statements, or none. */
  transaction(statements: readonly string[]): object;
  /** Never fails: BigQuery ends an idle session by itself. */
  close(): Promise<void>;
}

/** @param rows What follows FROM. */
export const countOf = async (select: Session['select'], rows: string): Promise<number> =>
  Number((await select(`SELECT COUNT(*) AS total FROM ${rows}`))[0]![0]);

const lines = (statements: readonly string[]): string => statements.map((s) => `${s};\n`).join('');

/** A session outlives a failed script, so the script itself must let go of its tables. */
export const transactionSql = (statements: readonly string[]): string =>
  `BEGIN TRANSACTION;\nBEGIN\n${lines(statements)}EXCEPTION WHEN ERROR THEN\nROLLBACK TRANSACTION;\nRAISE;\nEND;\nCOMMIT TRANSACTION;\n`;

/** A temporary table takes no policy tags, and a default would fill what the input lacks. */
const bare = (field: Field): Field => ({
  ...field,
  description: undefined,
  policyTags: undefined,
  defaultValueExpression: undefined,
  passedOn: undefined,
  fields: field.fields?.map(bare),
});

/** @param signal Cancels its loads and queries, but not a transaction. */
export async function openSession(
  cloud: Cloud,
  runId: string,
  location: string | undefined,
  signal?: AbortSignal,
): Promise<Session> {
  // Each try of a commit must look afresh, so these ids are never used again.
  const newId = (): string => `headrace_${runId}_${randomUUID()}`;
  const start = (configuration: object): Promise<BigQueryJob> =>
    runJob(cloud, newId(), location, configuration, signal);
  const opened = await start(queryJob('SELECT 1', { createSession: true }));
  const value = opened.statistics?.sessionInfo?.sessionId;
  if (!value) throw new Error('BigQuery opened no session.');
  const connectionProperties = [{ key: 'session_id', value }];
  const queryOf = (sql: string): object =>
    queryJob(sql, { useQueryCache: false, connectionProperties });

  // The emulator's sessions hold no tables, and it rolls back only where no handler takes the error.
  const isEmulated = isEmulator(cloud.bigqueryEndpoint);
  if (isEmulated) await start(queryOf(`CREATE SCHEMA IF NOT EXISTS ${DATASET}`));
  const script = (statements: readonly string[]): string =>
    isEmulated
      ? lines(['BEGIN TRANSACTION', ...statements, 'COMMIT TRANSACTION'])
      : transactionSql(statements);
  const tables: string[] = [];
  const ending = (): string =>
    lines(isEmulated ? tables.map((name) => `DROP TABLE ${name}`) : ['CALL BQ.ABORT_SESSION()']);

  return {
    async stage(columns, sourceUris) {
      const table = `staged_${randomUUID().replaceAll('-', '')}`;
      await start({
        load: {
          destinationTable: tableReference(cloud, { dataset: DATASET, table }),
          schema: { fields: providerFields(columns.map(bare)) },
          sourceUris,
          sourceFormat: 'NEWLINE_DELIMITED_JSON',
          connectionProperties,
        },
      });
      tables.push(`${DATASET}.${table}`);
      return tables.at(-1)!;
    },
    select: async (sql) => resultRows(cloud, await start(queryOf(sql)), signal),
    execute: async (sql) => void (await start(queryOf(sql))),
    transaction: (statements) => queryOf(script(statements)),
    async close() {
      const [sql, soon] = [ending(), AbortSignal.timeout(CLOSE_MS)];
      if (sql) await runJob(cloud, newId(), location, queryOf(sql), soon).catch(() => undefined);
    },
  };
}

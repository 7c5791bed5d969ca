// Keeps the history by load jobs, where no transaction covers it. These need no DML.
import { listOf, messageOf } from '@headrace/base';
import { FILES_TABLE, RUNS_TABLE, type Table } from '@headrace/catalog';
import type { Cloud } from '../google/cloud';
import type { RunRecord } from '../warehouse/history';
import { isWhole, type Load, type Run } from '../warehouse/warehouse';
import type { BigQueryJob } from './api';
import { findHistory, writeRows } from './history';
import { EMPTIED, fileRows, historyName, runRow } from './history-sql';
import { isDenied } from './job-errors';
import { queryJob, runJob } from './jobs';
import { tableReference } from './live-table';
import { loadConfiguration } from './load';

/** The last job that changed each load's table. */
export type Changed = Map<Load, BigQueryJob>;

/** Rows are ordered by BigQuery's clock, since that of a laptop may be off. */
const endOf = (job: BigQueryJob | undefined): string | undefined =>
  job?.statistics?.endTime && new Date(Number(job.statistics.endTime)).toISOString();

/**
 * Makes a change, and records it. A table's files are forgotten before it is replaced, and new ones
 * noted after: a kill in between may have a file loaded again, but never skipped with its rows gone.
 * @returns Warnings. Only the change itself can fail.
 */
export async function withHistory(
  cloud: Cloud,
  run: Run,
  loads: readonly Load[],
  record: RunRecord | undefined,
  change: () => Promise<Changed>,
): Promise<string[]> {
  type Rows = (now: () => Promise<string>) => Promise<object[]>;

  /** Gives the cause if it fails. */
  async function append(table: Table, step: string, rows: Rows): Promise<string | undefined> {
    try {
      const live = await findHistory(cloud, table);
      if (!live) return undefined;
      const start = (id: string, configuration: object): Promise<BigQueryJob> =>
        runJob(cloud, `headrace_${run.id}_${id}`, live.location, configuration);
      const now = async (): Promise<string> =>
        endOf(await start(`${step}_clock`, queryJob('SELECT 1'))) ?? new Date().toISOString();
      const uri = await writeRows(cloud, run, await rows(now));
      const name = tableReference(cloud, historyName(table));
      await start(step, loadConfiguration({ write: 'append' }, name, [uri]));
      return undefined;
    } catch (error) {
      // An account that may read the files but not add to them could be misled by them later.
      return table === RUNS_TABLE && isDenied(error) ? undefined : messageOf(error);
    }
  }

  const replaced = loads.filter(isWhole);
  // If this fails, the same rows come again below.
  if (replaced.length) {
    await append(FILES_TABLE, 'forget', async (now) => {
      const loaded = await now();
      const rows = replaced.flatMap((load) => fileRows(cloud, run.id, load, [EMPTIED]));
      return rows.map((row) => ({ ...row, loaded }));
    });
  }
  const changed = await change();

  const noted = loads.filter((load) => isWhole(load) || load.files?.length);
  const fileRowsOf: Rows = async (now) => {
    const rows: object[][] = [];
    for (const load of noted) {
      const loaded = endOf(changed.get(load)) ?? (await now());
      rows.push(fileRows(cloud, run.id, load).map((row) => ({ ...row, loaded })));
    }
    return rows.flat();
  };
  const [filesFault, runFault] = await Promise.all([
    noted.length ? append(FILES_TABLE, 'files', fileRowsOf) : undefined,
    record ? append(RUNS_TABLE, 'run', () => Promise.resolve([runRow(record)])) : undefined,
  ]);
  const tables = listOf(noted.map(({ table }) => table.id));
  return [
    filesFault &&
      `The run is committed, but ${FILES_TABLE.id} was not brought up to date, so --new-files-only may misjudge which files are in ${tables}: ${filesFault}`,
    runFault && `The run is committed, but \`headrace runs\` will not list it: ${runFault}`,
  ].flatMap((warning) => warning || []);
}

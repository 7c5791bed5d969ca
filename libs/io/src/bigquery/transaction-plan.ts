// What a transaction holds: the lock, the checks again, each table's change, and the history.
import { FILES_TABLE, LOCKS_TABLE, RUNS_TABLE, type Table } from '@headrace/catalog';
import type { Cloud } from '../google/cloud';
import type { RunRecord } from '../warehouse/history';
import { takenMeanwhile } from '../warehouse/refusals';
import type { Run } from '../warehouse/warehouse';
import { writeRows } from './history';
import {
  FILE_COLUMNS,
  fileRows,
  lockSql,
  recordFilesSql,
  recordRunSql,
  runRow,
  runsSql,
  takenAgainSql,
} from './history-sql';
import type { StagedLoad } from './load-sql';
import type { Session } from './session';
import { literal } from './sql';
import { type LiveLoad, stageLoad } from './stage';
import { type Survey, survey } from './survey';
import { OUTDATED } from './transaction-outcome';

export interface Commit {
  cloud: Cloud;
  run: Run;
  session: Session;
  /** Those of the history's tables that take part. */
  history: Set<Table>;
  loads: StagedLoad[];
  /** The staged rows for the table of files. */
  files?: string;
}

const stopIfAny = (query: string): string =>
  `SELECT IF(EXISTS (${query}), ERROR(${literal(OUTDATED)}), 0) AS checked`;

export async function stageAll(
  { cloud, run, session, history }: Omit<Commit, 'loads'>,
  loads: readonly LiveLoad[],
): Promise<Pick<Commit, 'loads' | 'files'>> {
  const staged: StagedLoad[] = [];
  // A session runs one job at a time.
  for (const load of loads) staged.push(await stageLoad(cloud, session, load));
  const rows = loads.flatMap((load) => fileRows(cloud, run.id, load));
  if (!history.has(FILES_TABLE) || rows.length === 0) return { loads: staged };
  const files = await session.stage(FILE_COLUMNS, [await writeRows(cloud, run, rows)]);
  return { loads: staged, files };
}

export async function surveyAll({ cloud, session, loads, files }: Commit): Promise<Survey[]> {
  const surveys: Survey[] = [];
  for (const load of loads) {
    const again = load.newFilesOnly && files ? [takenAgainSql(cloud, load, files)] : [];
    const names = again[0] && (await session.select(`${again[0]} ORDER BY name`)).flat();
    if (names?.length) throw takenMeanwhile(load, names as string[]);
    const found = await survey(session.select, load);
    surveys.push({ ...found, doubts: [...again, ...found.doubts] });
  }
  return surveys;
}

export async function statementsOf(
  { cloud, run, session, history, loads, files }: Commit,
  surveys: readonly Survey[],
  record: RunRecord | undefined,
): Promise<string[]> {
  const statements = surveys.flatMap(({ doubts, statements }) => [
    ...doubts.map(stopIfAny),
    ...statements,
  ]);
  if (files) statements.push(recordFilesSql(cloud, files));
  if (record && history.has(RUNS_TABLE)) {
    const uri = await writeRows(cloud, run, [runRow(record)]);
    statements.unshift(stopIfAny(runsSql(cloud, { id: run.id, limit: 1 })));
    statements.push(recordRunSql(cloud, await session.stage(RUNS_TABLE.fields, [uri])));
  }
  if (!history.has(LOCKS_TABLE)) return statements;
  const { prepare, take } = lockSql(cloud, run.id, loads);
  await session.execute(prepare);
  return [take, ...statements];
}

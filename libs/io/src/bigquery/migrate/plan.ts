// Finds what a deploy must do to the live tables before Terraform plans. It reads only metadata.
import pMap from 'p-map';
import { UserError } from '@headrace/base';
import {
  type Approval,
  approve,
  changeOf,
  type Field,
  limitsAfter,
  migratedFields,
  migrationObstacles,
  type MigrationStep,
  migrationSteps,
  parseTableName,
  removedColumns,
  type Table,
  type TableName,
} from '@headrace/catalog';
import { type Cloud, explainCloudError, isEmulator, statusOf } from '../../google/cloud';
import { request } from '../api';
import {
  findTable,
  fullName,
  type LiveTable,
  storedTable,
  tableResource,
  TABLES_AT_ONCE,
} from '../live-table';

export interface Migration {
  name: TableName;
  live: LiveTable;
  /** The live table in the form of a file. Its id has the project. */
  stored: Table;
  steps: MigrationStep[];
  /** Its columns once they have run. */
  after: Field[];
}

function approvedDrops(stored: Table, wanted: Table, approvals: readonly Approval[]): string[] {
  if (stored.kind) return [];
  const removals = removedColumns(stored, wanted).map((column) =>
    changeOf(wanted.id, { rule: 'column-removed', column, message: '' }),
  );
  const drops = approve(removals, approvals).flatMap(({ approved, column }) =>
    approved ? [column!] : [],
  );
  // A table must keep a column. Losing all is a replacement, which the plan guard judges.
  return drops.length < stored.fields.length ? drops : [];
}

async function hasRowPolicies(cloud: Cloud, name: TableName): Promise<boolean> {
  try {
    const path = `${tableResource(name)}/rowAccessPolicies`;
    const page = await request<{ rowAccessPolicies?: unknown[] }>(cloud, path);
    return Boolean(page.rowAccessPolicies?.length);
  } catch (error) {
    if (isEmulator(cloud.bigqueryEndpoint) && statusOf(error) === 404) return false;
    throw explainCloudError(error, `list the row access policies of ${fullName(cloud, name)}`);
  }
}

/** What no file shows. */
async function liveObstacles(cloud: Cloud, { name, live, steps }: Migration): Promise<string[]> {
  const has = (...kinds: string[]): boolean => steps.some(({ kind }) => kinds.includes(kind));
  const obstacles: string[] = [];
  if (live.streamingBuffer && has('retype', 'copy'))
    obstacles.push(
      'It has rows in the streaming buffer, which BigQuery can neither retype nor keep in a snapshot. Stop the stream, and deploy again when the buffer is gone. That can take some hours.',
    );
  if (has('rename', 'drop') && (await hasRowPolicies(cloud, name)))
    obstacles.push(
      'It has row access policies, under which BigQuery renames and drops no column. Add a new column beside the old one, or move to a new table. Dropping the policies would show every row to all who may read the table.',
    );
  return obstacles;
}

async function planTable(
  cloud: Cloud,
  wanted: Table,
  approvals: readonly Approval[],
): Promise<{ migration?: Migration; obstacles: string[] }> {
  const name = parseTableName(wanted.id);
  const live = await findTable(cloud, name);
  if (!live) return { obstacles: [] };
  const stored = storedTable(fullName(cloud, name), live);
  const drops = approvedDrops(stored, wanted, approvals);
  const inWords = (why: string): string => `${stored.id}: ${why}`;
  const obstacles = migrationObstacles(stored, wanted, drops).map(inWords);
  const steps = obstacles.length ? [] : migrationSteps(stored, wanted, drops);
  if (!steps.length) return { obstacles };
  const migration = { name, live, stored, steps, after: migratedFields(stored, wanted, drops) };
  return { migration, obstacles: (await liveObstacles(cloud, migration)).map(inWords) };
}

/**
 * The tables that have a column to rename, retype or drop, with their steps. One that does not exist
 * yet has none. Fails with every reason if BigQuery could not run them all.
 */
export async function planMigrations(
  cloud: Cloud,
  tables: readonly Table[],
  approvals: readonly Approval[],
): Promise<Migration[]> {
  const plans = await pMap(tables, (table) => planTable(cloud, table, approvals), {
    concurrency: TABLES_AT_ONCE,
  });
  const obstacles = plans.flatMap((plan) => plan.obstacles);
  if (obstacles.length) throw new UserError([...obstacles, 'No table was changed.'].join('\n'));
  return plans.flatMap(({ migration }) => migration ?? []);
}

export function migrationAsText({ stored, steps }: Migration): string {
  const lines = steps.flatMap(({ does, cost, sql }, at) => [
    `  ${at + 1}. ${does} ${cost}`,
    ...(sql ? [`     ${sql}`] : []),
  ]);
  const limits = limitsAfter(steps);
  return [`${stored.id}:`, ...lines, ...(limits ? [`  ${limits}`] : [])].join('\n');
}

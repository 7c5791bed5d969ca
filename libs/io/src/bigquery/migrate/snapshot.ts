// The way back: an expiring snapshot beside the table, so that the dataset's access holds for it too.
import { count } from '@headrace/base';
import { shortHash, SNAPSHOT_DAYS, type TableName } from '@headrace/catalog';
import { type Cloud, explainCloudError } from '../../google/cloud';
import { findTable, fullName, getTable, type LiveTable } from '../live-table';
import { identifier, literal } from '../sql';
import { runStatement } from './calls';

const DAY_MS = 86_400_000;
/** At four bytes each, these leave room for the rest of a name within BigQuery's 1,024. */
const NAME_CHARACTERS = 240;

export const snapshotPrefix = (table: string): string =>
  `${[...table].slice(0, NAME_CHARACTERS).join('')}__before_`;

/** Each state of a table has its own name, so a rerun neither replaces a snapshot nor trusts a stale one. */
function snapshotName({ table }: TableName, live: LiveTable): string {
  const day = new Date().toISOString().slice(0, 10).replaceAll('-', '');
  const state = JSON.stringify([table, live.lastModifiedTime, live.etag, live.schema]);
  return `${snapshotPrefix(table)}${day}_${shortHash(state)}`;
}

const pairs = (map: Record<string, string>): string =>
  `[${Object.entries(map)
    .map(([key, value]) => `(${literal(key)}, ${literal(value)})`)
    .join(', ')}]`;

/** A denial may depend on a resource tag, so whatever holds the rows must have it from the start. */
const tagsOption = ({ resourceTags: tags = {} }: LiveTable): string[] =>
  Object.keys(tags).length ? [`tags = ${pairs(tags)}`] : [];

const partitionMs = ({ timePartitioning }: LiveTable): number =>
  Number(timePartitioning?.expirationMs ?? Infinity);

/** A restored table would take its expiries from the dataset. Its labels say whether a swap is done. */
function restoreSql(table: string, snapshot: string, live: LiveTable): string[] {
  const { expirationTime: end, timePartitioning: time, labels = {} } = live;
  const days = time?.expirationMs ? partitionMs(live) / DAY_MS : 'NULL';
  const options = [
    `expiration_timestamp = ${end ? `TIMESTAMP_MILLIS(${end})` : 'NULL'}`,
    ...(time ? [`partition_expiration_days = ${days}`] : []),
    `labels = ${Object.keys(labels).length ? pairs(labels) : 'NULL'}`,
    ...tagsOption(live),
  ];
  return [
    `CREATE OR REPLACE TABLE ${identifier(table)} CLONE ${identifier(snapshot)};`,
    `ALTER TABLE ${identifier(table)} SET OPTIONS (${options.join(', ')});`,
  ];
}

function gaps(live: LiveTable, snapshot: LiveTable): string[] {
  const days = partitionMs(snapshot) / DAY_MS;
  return [
    live.streamingBuffer && 'Warning: it lacks the rows that were still in the streaming buffer.',
    partitionMs(snapshot) < partitionMs(live) &&
      `Warning: it took the dataset's default partition expiry, and keeps no partition older than ${count(days, 'day')}.`,
  ].filter((gap) => typeof gap === 'string');
}

/**
 * Returns the way to restore the table, in words.
 * Undefined, and no snapshot, where the table does not exist or holds no rows of its own.
 */
export async function takeSnapshot(cloud: Cloud, name: TableName): Promise<string | undefined> {
  const live = await findTable(cloud, name);
  if (!live || (live.type ?? 'TABLE') !== 'TABLE') return undefined;
  const copy = { ...name, table: snapshotName(name, live) };
  const [table, snapshot] = [fullName(cloud, name), fullName(cloud, copy)];
  const end = new Date(Date.now() + SNAPSHOT_DAYS * DAY_MS).toISOString();
  const options = [`expiration_timestamp = TIMESTAMP ${literal(end)}`, ...tagsOption(live)];
  const sql = `CREATE SNAPSHOT TABLE IF NOT EXISTS ${identifier(snapshot)} CLONE ${identifier(table)} OPTIONS (${options.join(', ')})`;
  const taken = await runStatement(cloud, live, sql)
    .then(() => getTable(cloud, copy))
    .catch((error: unknown) => {
      throw explainCloudError(error, `take a snapshot of ${table}`);
    });
  return [
    `The snapshot ${snapshot} keeps the table as it is now, until ${end.slice(0, 10)}.`,
    ...gaps(live, taken),
    'To go back, and lose what has been written since, run:',
    ...restoreSql(table, snapshot, live).map((statement) => `  ${statement}`),
    "Then revert the table's file before the next deploy, which would otherwise make this change again.",
  ].join('\n');
}

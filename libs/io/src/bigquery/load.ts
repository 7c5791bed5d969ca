import { BucketStore } from '../google/bucket-store';
import type { Cloud } from '../google/cloud';
import { isWhole, type Load } from '../warehouse/warehouse';
import { queryJob } from './jobs';
import { identifier } from './sql';

const MAX_URIS = 10_000;
const MAX_JOINED = 32;

/** Joins shards until one job can take them all, so that a table still changes in one step. */
export async function withinUriLimit(
  shards: readonly string[],
  join: (path: string, parts: readonly string[]) => Promise<unknown>,
): Promise<readonly string[]> {
  if (shards.length <= MAX_URIS) return shards;
  const joined: string[] = [];
  let next = 0;
  while (next < shards.length && joined.length + shards.length - next > MAX_URIS) {
    const parts = shards.slice(next, (next += MAX_JOINED));
    joined.push(`${parts[0]}.joined`);
    await join(joined.at(-1)!, parts);
  }
  return withinUriLimit([...joined, ...shards.slice(next)], join);
}

export const sourceUris = (cloud: Cloud, shards: readonly string[]): Promise<readonly string[]> =>
  withinUriLimit(shards, (path, parts) => new BucketStore(cloud).join(path, parts));

/**
 * A load that can change only the rows. WRITE_TRUNCATE would also replace the schema, with its
 * descriptions and policy tags.
 *
 * @param emulatedSchema The emulator takes WRITE_TRUNCATE_DATA for an append. So there, and only
 * there, the table is truncated the older way and given back its own schema.
 */
export function loadConfiguration(
  load: Pick<Load, 'write' | 'scope'>,
  destinationTable: object,
  sourceUris: readonly string[],
  emulatedSchema?: object,
): object {
  const replacing = emulatedSchema
    ? { writeDisposition: 'WRITE_TRUNCATE', schema: emulatedSchema }
    : { writeDisposition: 'WRITE_TRUNCATE_DATA' };
  return {
    load: {
      destinationTable,
      sourceUris,
      sourceFormat: 'NEWLINE_DELIMITED_JSON',
      createDisposition: 'CREATE_NEVER',
      ...(isWhole(load) ? replacing : { writeDisposition: 'WRITE_APPEND' }),
    },
  };
}

/** Finds one row of a scope, or deletes all. */
export function scopeConfiguration(
  verb: 'find' | 'delete',
  table: string,
  { column, value }: NonNullable<Load['scope']>,
): object {
  const rows = `FROM ${identifier(table)} WHERE ${identifier(column)} = @value`;
  return queryJob(verb === 'find' ? `SELECT 1 AS found ${rows} LIMIT 1` : `DELETE ${rows}`, {
    parameterMode: 'NAMED',
    queryParameters: [
      { name: 'value', parameterType: { type: 'STRING' }, parameterValue: { value } },
    ],
  });
}

import { figure } from '@headrace/base';
import type { Bucket, Dataset, Table, View } from '@headrace/catalog';
import type { Content } from '../html/markup';
import { code, codes, joined, lines, pairs, type Term, terms } from '../html/parts';
import { duration, time } from '../html/words';
import { columnLink } from './columns';

function partitioning({ timePartitioning, rangePartitioning }: Table | View): Content {
  if (rangePartitioning) {
    const { field, start, end, interval } = rangePartitioning;
    const range = `, from ${figure(start)} to ${figure(end)} in steps of ${figure(interval)}`;
    return ['By ', columnLink(field), range];
  }
  if (!timePartitioning) return undefined;
  const { type, field } = timePartitioning;
  return [`By ${type.toLowerCase()} of `, field ? columnLink(field) : 'loading'];
}

function moment(ms: number | undefined): Content {
  const date = new Date(ms ?? NaN);
  return Number.isNaN(date.getTime()) ? ms : time(date.toISOString());
}

/** What tables and views have in common. */
export const storageTerms = (stored: Table | View): Term[] => [
  ['Partitioned', partitioning(stored)],
  ['Partitions expire after', duration(stored.timePartitioning?.expirationMs)],
  ['Clustered by', joined((stored.clustering ?? []).map(columnLink))],
  ['Friendly name', stored.friendlyName],
  ['Expires', moment(stored.expirationTime)],
  ['Greatest staleness', code(stored.maxStaleness)],
  ['Encryption key', code(stored.kmsKeyName)],
  ['Labels', pairs(stored.labels)],
  ['Resource tags', pairs(stored.resourceTags)],
];

export const deployedTo = (environments: string[] | undefined): Term => [
  'Deployed to',
  environments
    ? environments.length
      ? codes(environments)
      : 'No environment'
    : 'Every environment',
];

/** The people and groups that a dataset or a bucket names. */
export const access = ({ readers = [], writers = [] }: Partial<Dataset | Bucket> = {}): Content =>
  terms([
    ['Readers', lines(readers.map(code))],
    ['Writers', lines(writers.map(code))],
  ]);

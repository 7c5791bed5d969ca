// The settings of a materialized view, held to its columns and its tables.
import { didYouMean, quote } from '@headrace/base';
import { sameName, type Table, type View } from '@headrace/catalog';

export interface Fault {
  message: string;
  at?: number;
  /** Whether BigQuery's documentation leaves room for it to work. */
  isUnsure?: boolean;
}

const partitioningOf = ({
  timePartitioning: time,
  rangePartitioning: range,
}: Table | View): string | undefined =>
  time?.type ??
  (range && `the range from ${range.start} to ${range.end} in steps of ${range.interval}`);

/** @param sources Undefined for each that is no table of the catalog. */
export function layoutFaults(
  view: View,
  sources: readonly (Table | undefined)[],
  columns: readonly string[] | undefined,
): Fault[] {
  const faults: Fault[] = [];
  const isIncremental = !view.materializedView?.allowNonIncrementalDefinition;
  if (!isIncremental && !view.maxStaleness)
    faults.push({
      message:
        '"allowNonIncrementalDefinition" needs "maxStaleness". Add it to the settings, as "0-0 0 4:0:0" for four hours.',
    });
  if (view.timePartitioning?.expirationMs)
    faults.push({
      message:
        'The partitions of a materialized view expire with those of its table. Take "expirationMs" out of the settings.',
    });

  const named = [
    (view.timePartitioning ?? view.rangePartitioning)?.field ?? [],
    view.clustering ?? [],
  ].flat();
  for (const name of named) {
    if (!columns || columns.some((column) => sameName(column, name))) continue;
    faults.push({
      message: `The settings partition or cluster by ${quote(name)}, which the query does not give.${didYouMean(name, columns)}`,
    });
  }

  const own = partitioningOf(view);
  if (own && sources.every((table) => table && !table.kind && partitioningOf(table) !== own))
    faults.push({
      message: `A materialized view is partitioned as its table is, but no table that this one reads is partitioned by ${own}. Match the table, or take the partitioning out of the settings.`,
      isUnsure: !isIncremental,
    });
  return faults;
}

// One job of BigQuery may write only so many partitions. Several would not change a table in one step.
import { figure, UserError } from '@headrace/base';
import { mergedSpans } from '../warehouse/touched-partitions';
import type { PartitionSpan } from '../warehouse/warehouse';

const MAX_PARTITIONS = 4000;

export const FEWER_PARTITIONS =
  'Load a part of the input at a time with --write append, or partition the table more coarsely, such as by MONTH.';

export function refuseTooManyPartitions(table: string, spans: readonly PartitionSpan[]): void {
  const count = mergedSpans(spans).reduce((sum, [first, last]) => sum + last - first + 1, 0);
  if (count <= MAX_PARTITIONS) return;
  throw new UserError(
    `The rows for ${table} fall into at least ${figure(count)} partitions, but BigQuery loads at most 4,000 in one step.\n${FEWER_PARTITIONS}`,
  );
}

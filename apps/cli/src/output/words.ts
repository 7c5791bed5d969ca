import { count, listOf } from '@headrace/base';
import type { RunReport } from '@headrace/runtime';

const PARTITIONS_NAMED = 3;

/** The partitions, or the value, to which a write was limited. Undefined if it was not. */
export function replacedPart({ partitions, where }: RunReport['tables'][0]): string | undefined {
  const parts = partitions ?? Object.values(where ?? {});
  if (parts.length === 0) return undefined;
  return parts.length > PARTITIONS_NAMED ? count(parts.length, 'partition') : listOf(parts);
}

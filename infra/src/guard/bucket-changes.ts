import { type Bucket, camelCase, type Change, changeOf, compareBuckets } from '@headrace/catalog';
import type { Values } from './plan';

type Rule = Bucket['lifecycle'][0];

/** The provider fills every unset part of a condition with an empty value. */
function conditionIn(condition: Record<string, unknown>): Rule['condition'] {
  const state = condition['with_state'];
  const parts = Object.entries(condition)
    .filter(
      ([key, value]) =>
        !/^(send_|with_state)/.test(key) && (value || condition[`send_${key}_if_zero`]),
    )
    .map(([key, value]) => [camelCase(key), value]);
  return {
    ...Object.fromEntries(parts),
    ...((state === 'LIVE' || state === 'ARCHIVED') && { isLive: state === 'LIVE' }),
  };
}

function bucketIn(name: string, values: Values): Bucket {
  const [policy] = values.retention_policy ?? [];
  return {
    name,
    storageClass: '',
    versioning: values.versioning?.[0]?.enabled ?? false,
    lifecycle: (values.lifecycle_rule ?? []).map(({ action, condition }) => ({
      action: action[0],
      condition: conditionIn(condition[0]),
    })),
    retention: policy && { seconds: policy.retention_period, isLocked: policy.is_locked ?? false },
  };
}

/** What an update does to a bucket's lifecycle, versioning and retention. */
export function bucketChanges(name: string, before: Values, after: Values): Change[] {
  return compareBuckets(bucketIn(name, before), bucketIn(name, after)).map((difference) =>
    changeOf(name, difference),
  );
}

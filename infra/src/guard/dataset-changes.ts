import { changeOf, compareDatasets, type Dataset, type Difference } from '@headrace/catalog';
import type { Values } from './plan';
import { type GuardedChange, restorable } from './restore';

function datasetIn(name: string, values: Values): Dataset {
  return {
    name,
    defaultTableExpirationMs: values.default_table_expiration_ms || undefined,
    defaultPartitionExpirationMs: values.default_partition_expiration_ms || undefined,
    maxTimeTravelHours: Number(values.max_time_travel_hours) || undefined,
    defaultKmsKeyName: values.default_encryption_configuration?.[0]?.kms_key_name || undefined,
    defaultCollation: values.default_collation || undefined,
    isCaseInsensitive: values.is_case_insensitive ?? undefined,
    storageBillingModel: values.storage_billing_model || undefined,
    resourceTags: values.resource_tags ?? undefined,
  };
}

/** These are safe in a pull request, where someone has seen them. */
const asDrift = (difference: Difference): Difference =>
  difference.rule === 'default-expiry-changed' || difference.rule === 'default-expiry-removed'
    ? { ...difference, rule: 'live-expiry-changed' }
    : difference;

/** What an update does to a dataset's settings. */
export function datasetChanges(name: string, before: Values, after: Values): GuardedChange[] {
  const live = datasetIn(name, before);
  const inFile: Record<string, unknown> = {
    ...live,
    maxTimeTravelHours: live.maxTimeTravelHours ?? 168,
    defaultEncryptionConfiguration: { kmsKeyName: live.defaultKmsKeyName },
  };
  return compareDatasets(live, datasetIn(name, after))
    .map((difference) => changeOf(name, asDrift(difference)))
    .filter(({ effect }) => effect !== 'safe')
    .map((change) => restorable(change, change.setting!, inFile[change.setting!]));
}

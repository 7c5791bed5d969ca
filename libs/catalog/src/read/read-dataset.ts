import datasetSchema from '../../json-schemas/dataset.json';
import { compact, unlessEmpty } from '../model/compact';
import type { JsonFile } from './json-file';
import { checkShape } from './shape';
import { toNumber } from '../model/table-file';
import type { Dataset } from '../model/resources';
import { isUnset } from '../model/stray-keys';
import { readPlacement } from './read-placement';
import { readColumnDefaults } from './read-storage';

type DatasetEntry = Dataset & { defaultEncryptionConfiguration?: { kmsKeyName?: string } };

export function readDataset(name: string, file: JsonFile): Dataset | undefined {
  const entry = checkShape<DatasetEntry>(file, datasetSchema);
  if (!entry) return undefined;
  return compact<Dataset>({
    name,
    ...readPlacement(entry),
    description: entry.description || undefined,
    friendlyName: entry.friendlyName || undefined,
    defaultTableExpirationMs: toNumber(entry.defaultTableExpirationMs),
    defaultPartitionExpirationMs: toNumber(entry.defaultPartitionExpirationMs),
    maxTimeTravelHours: toNumber(entry.maxTimeTravelHours),
    ...readColumnDefaults(entry),
    defaultKmsKeyName: entry.defaultEncryptionConfiguration?.kmsKeyName || undefined,
    isCaseInsensitive: entry.isCaseInsensitive ?? undefined,
    storageBillingModel: isUnset(entry.storageBillingModel) ? undefined : entry.storageBillingModel,
    resourceTags: unlessEmpty(entry.resourceTags) as Dataset['resourceTags'],
    environments: entry.environments?.filter((name) => name !== undefined),
  });
}

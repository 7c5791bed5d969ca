// Where and how a table or dataset is stored.
import { isObject } from '@headrace/base';
import { compact, unlessEmpty } from '../model/compact';
import { FATES } from '../model/fates';
import { isUnset } from '../model/stray-keys';
import type { ColumnDefaults, ExternalData, Table } from '../model/table';
import type { TableResource } from '../model/table-file';
import type { Pruned } from './shape';

const COUNTS = ['skipLeadingRows', 'maxBadRecords'];

/** The applied keys below `path`, with counts as numbers, and without what says nothing. */
function appliedPart(value: unknown, path: string): unknown {
  const key = path.split('.').at(-1)!;
  // An empty quote means that a CSV file has none.
  if (key === 'quote' && value === '') return value;
  if (FATES.table[path]?.fate !== 'applied' || isUnset(value)) return undefined;
  if (Array.isArray(value)) return value.flatMap((entry) => appliedPart(entry, path) ?? []);
  if (!isObject(value)) return COUNTS.includes(key) ? Number(value) : value;
  const parts = Object.keys(value).map((name) => [
    name,
    appliedPart(value[name], `${path}.${name}`),
  ]);
  return unlessEmpty(compact(Object.fromEntries(parts)));
}

/** An empty value stays: on a table, it declines the dataset's default. */
export const readColumnDefaults = (entry: {
  [Key in keyof ColumnDefaults]?: string | null;
}): ColumnDefaults => ({
  defaultCollation: entry.defaultCollation ?? undefined,
  defaultRoundingMode: entry.defaultRoundingMode?.replace('ROUNDING_MODE_UNSPECIFIED', ''),
});

export function readStorage(resource: Pruned<TableResource>): Partial<Table> {
  return {
    ...readColumnDefaults(resource),
    kmsKeyName: resource.encryptionConfiguration?.kmsKeyName || undefined,
    resourceTags: unlessEmpty(resource.resourceTags) as Table['resourceTags'],
    maxStaleness: resource.maxStaleness || undefined,
    externalDataConfiguration: appliedPart(
      resource.externalDataConfiguration,
      'externalDataConfiguration',
    ) as ExternalData | undefined,
  };
}

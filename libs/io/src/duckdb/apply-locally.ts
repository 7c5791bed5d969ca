import { UsageError } from '@headrace/base';
import { notLocalWarning } from '@headrace/catalog';
import { locateWarehouse, namesBigQuery } from '../warehouse/open-warehouse';
import type { Definition } from '../warehouse/warehouse';
import { DuckDbWarehouse } from './duckdb-warehouse';

/**
 * Makes the tables of a local warehouse match their files, and returns any warnings.
 * With `reset`, they lose their rows.
 */
export async function applyLocally(
  warehouse: string | undefined,
  definitions: readonly Definition[],
  { reset = false, waitSeconds = 0 },
): Promise<string[]> {
  const location = namesBigQuery(warehouse) ? undefined : locateWarehouse(warehouse);
  if (location?.kind !== 'duckdb')
    throw new UsageError('BigQuery’s tables come from the stack. Run `npx nx deploy infra`.');
  const local = new DuckDbWarehouse(location.file, waitSeconds || undefined);
  const warnings = await local.apply(definitions, reset);
  return [...warnings, ...definitions.flatMap(({ table }) => notLocalWarning(table) ?? [])];
}

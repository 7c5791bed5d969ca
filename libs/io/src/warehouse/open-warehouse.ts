import { join, resolve } from 'node:path';
import { quote, UsageError } from '@headrace/base';
import { projectFolder } from '@headrace/catalog';
import { BigQueryWarehouse } from '../bigquery/bigquery-warehouse';
import { DuckDbWarehouse } from '../duckdb/duckdb-warehouse';
import { isInBucket } from '../files/store-for';
import type { Place } from '../google/cloud-settings';
import type { Warehouse, WarehouseLocation } from './warehouse';

export const namesBigQuery = (setting: string | undefined): boolean =>
  setting?.toLowerCase() === 'bigquery';

/** Reads the `--warehouse` setting. The default lies beside the nearest catalog. */
export function locateWarehouse(
  setting?: string,
  { cloud, tempLocation }: Place = { cloud: {} },
): WarehouseLocation {
  if (!namesBigQuery(setting)) {
    if (isInBucket(setting ?? ''))
      throw new UsageError(
        `--warehouse is ${quote(setting)}, but must be a local file or "bigquery".`,
      );
    return {
      kind: 'duckdb',
      file: resolve(setting ?? join(projectFolder(), '.headrace/warehouse.duckdb')),
    };
  }
  if (!cloud.project) throw new UsageError('BigQuery needs a project. Pass --env or --project.');
  if (tempLocation !== undefined && !isInBucket(tempLocation)) {
    throw new UsageError(`--temp-location is ${quote(tempLocation)}, but must be a gs:// folder.`);
  }
  return { kind: 'bigquery', cloud, tempLocation };
}

export function openWarehouse(location: WarehouseLocation): Warehouse {
  return location.kind === 'duckdb'
    ? new DuckDbWarehouse(location.file)
    : new BigQueryWarehouse(location.cloud, location.tempLocation);
}

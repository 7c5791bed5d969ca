import { join, resolve } from 'node:path';
import { projectFolder } from '@headrace/catalog';
import { DuckDbWarehouse } from '../duckdb/duckdb-warehouse';
import type { Warehouse, WarehouseLocation } from './warehouse';

/** Reads the `--warehouse` setting. The default lies beside the nearest catalog. */
export function locateWarehouse(setting?: string): WarehouseLocation {
  const file = resolve(setting ?? join(projectFolder(), '.headrace/warehouse.duckdb'));
  return { kind: 'duckdb', file };
}

/** Makes the tables of a local warehouse match their files. With `reset`, they lose their rows. */
export function applyLocally(
  location: WarehouseLocation,
  ...how: Parameters<DuckDbWarehouse['apply']>
): Promise<void> {
  return new DuckDbWarehouse(location.file).apply(...how);
}

export function openWarehouse(location: WarehouseLocation): Warehouse {
  return new DuckDbWarehouse(location.file);
}

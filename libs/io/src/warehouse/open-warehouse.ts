import { join, resolve } from 'node:path';
import { projectFolder } from '@headrace/catalog';
import { DuckDbWarehouse } from '../duckdb/duckdb-warehouse';
import type { Warehouse, WarehouseLocation } from './warehouse';

/** Reads the `--warehouse` setting. The default lies beside the nearest catalog. */
export function locateWarehouse(setting?: string): WarehouseLocation {
  const file = resolve(setting ?? join(projectFolder(), '.headrace/warehouse.duckdb'));
  return { kind: 'duckdb', file };
}

export function openWarehouse(location: WarehouseLocation): Warehouse {
  return new DuckDbWarehouse(location.file);
}

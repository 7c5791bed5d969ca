import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { projectFolder } from '@headrace/catalog';
import { isInUse } from '../duckdb/connection';
import { DuckDbWarehouse } from '../duckdb/duckdb-warehouse';
import type { Definition, Warehouse, WarehouseLocation } from './warehouse';

/** Reads the `--warehouse` setting. The default lies beside the nearest catalog. */
export function locateWarehouse(setting?: string): WarehouseLocation {
  const file = resolve(setting ?? join(projectFolder(), '.headrace/warehouse.duckdb'));
  return { kind: 'duckdb', file };
}

/**
 * Makes the tables of a local warehouse match their files, and returns any warnings.
 * With `reset`, they lose their rows.
 */
export async function applyLocally(
  location: WarehouseLocation,
  definitions: readonly Definition[],
  { reset = false, waitSeconds = 0 },
): Promise<string[]> {
  for (const deadline = Date.now() + waitSeconds * 1000; ; await setTimeout(Math.random() * 200)) {
    try {
      return await new DuckDbWarehouse(location.file).apply(definitions, reset);
    } catch (error) {
      if (!isInUse(error) || Date.now() >= deadline) throw error;
    }
  }
}

export function openWarehouse(location: WarehouseLocation): Warehouse {
  return new DuckDbWarehouse(location.file);
}

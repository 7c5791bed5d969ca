// What the commands that read the warehouse have in common.
import { type Parameter, PLACE_PARAMETERS } from '@headrace/catalog';
import {
  locateWarehouse,
  type PlaceSettings,
  resolvePlace,
  type WarehouseLocation,
} from '@headrace/io';
import type { Settings } from './settings';

export const MAX_BYTES_BILLED: Parameter = {
  name: 'max-bytes-billed',
  type: 'text',
  default: '100GiB',
  help: 'Refuse a query for which BigQuery would bill more, such as 10GB or 1TiB. "none" lifts the limit.',
  group: 'Google Cloud',
};

export function locationFrom(settings: Settings): WarehouseLocation {
  const place: PlaceSettings = settings.all(PLACE_PARAMETERS);
  return locateWarehouse(place.warehouse, resolvePlace(place));
}

/** Aborts at the first Ctrl-C, so that the job can be cancelled. A second ends the process at once. */
export function cancelOnInterrupt({ kind }: WarehouseLocation): AbortSignal | undefined {
  // A local query ends with the process.
  if (kind !== 'bigquery') return undefined;
  const controller = new AbortController();
  const reason = new DOMException('Interrupted. The query was cancelled.', 'AbortError');
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => controller.abort(reason));
  return controller.signal;
}

// What the commands that read the warehouse have in common.
import { type Parameter, PLACE_PARAMETERS } from '@headrace/catalog';
import {
  locateWarehouse,
  type PlaceSettings,
  resolvePlace,
  type WarehouseLocation,
} from '@headrace/io';
import { abortOnInterrupt } from './interrupt';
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

/** Lets Ctrl-C cancel BigQuery's job. A local query ends with the process. */
export const cancelOnInterrupt = ({ kind }: WarehouseLocation): AbortSignal | undefined =>
  kind === 'bigquery' ? abortOnInterrupt('The query was cancelled.').signal : undefined;

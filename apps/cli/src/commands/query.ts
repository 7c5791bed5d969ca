import { once } from 'node:events';
import type { Command } from 'commander';
import { UsageError } from '@headrace/base';
import { type Parameter, PLACE_PARAMETERS } from '@headrace/catalog';
import {
  locateWarehouse,
  openWarehouse,
  parseByteCap,
  type PlaceSettings,
  resolvePlace,
} from '@headrace/io';
import { addExamples, addFlags } from '../flags';
import { QUERY_FORMATS, TABLE_ROWS } from '../output/query-formats';
import { formatParameter, settingsFrom } from '../parameters';

const FORMAT = formatParameter('table', 'csv', 'json');
const CSV_STYLE: Parameter[] = [
  {
    name: 'exact',
    type: 'switch',
    help: 'With --format csv: put no apostrophe before text that a spreadsheet would run, so that it loads back unchanged.',
  },
  {
    name: 'null-marker',
    type: 'text',
    help: 'With --format csv: the text for NULL. Left out, an empty field.',
  },
];
const MAX_BYTES_BILLED: Parameter = {
  name: 'max-bytes-billed',
  type: 'text',
  default: '100GiB',
  help: 'Refuse a query for which BigQuery would bill more, such as 10GB or 1TiB. "none" lifts the limit.',
  group: 'Google Cloud',
};

/** Aborts at the first Ctrl-C, so that the job can be cancelled. A second ends the process at once. */
function cancelOnInterrupt(): AbortSignal {
  const controller = new AbortController();
  const reason = new DOMException('Interrupted. The query was cancelled.', 'AbortError');
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => controller.abort(reason));
  return controller.signal;
}

async function query(sql: string, flags: Record<string, unknown>): Promise<void> {
  if (!sql.trim()) throw new UsageError('The query is empty. Give one SQL statement in quotes.');
  const settings = settingsFrom(flags);
  const format = QUERY_FORMATS[settings.text(FORMAT) as keyof typeof QUERY_FORMATS];
  if (format !== QUERY_FORMATS.csv && (flags['exact'] ?? flags['nullMarker']))
    throw new UsageError('--exact and --null-marker need --format csv.');
  const place: PlaceSettings = settings.all(PLACE_PARAMETERS);
  const location = locateWarehouse(place.warehouse, resolvePlace(place));
  const maxBytesBilled = parseByteCap(settings.text(MAX_BYTES_BILLED)!);
  // A local query ends with the process.
  const signal = location.kind === 'bigquery' ? cancelOnInterrupt() : undefined;
  const pageRows = format === QUERY_FORMATS.table ? TABLE_ROWS : undefined;
  const pages = openWarehouse(location).query(sql, { maxBytesBilled, pageRows, signal });
  for await (const text of format(pages, settings.all(CSV_STYLE))) {
    if (!process.stdout.write(text)) await once(process.stdout, 'drain', { signal });
  }
}

export function addQueryCommand(program: Command): void {
  const command = program.command('query').description('Read the warehouse with SQL.');
  addFlags(command.argument('<sql>', 'One statement, in quotes.'), [
    FORMAT,
    ...CSV_STYLE,
    ...PLACE_PARAMETERS,
    MAX_BYTES_BILLED,
  ]);
  addExamples(command, [
    'headrace query "SELECT * FROM address_match.errors"',
    'headrace query "SELECT * FROM address_match.results" --format csv > results.csv',
  ]).action(query);
}

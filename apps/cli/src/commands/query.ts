import { once } from 'node:events';
import type { Command } from 'commander';
import { UsageError } from '@headrace/base';
import { type Parameter, PLACE_PARAMETERS } from '@headrace/catalog';
import { openWarehouse, parseByteCap } from '@headrace/io';
import { addExamples, addFlags, runParameter } from '../flags';
import { QUERY_FORMATS, TABLE_ROWS } from '../output/query-formats';
import { catalogFor, formatParameter, settingsFrom } from '../parameters';
import { viewsFor } from '../query-views';
import { cancelOnInterrupt, locationFrom, MAX_BYTES_BILLED } from '../warehouse-flags';

const FORMAT = formatParameter('table', 'csv', 'json', 'raw');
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

async function query(sql: string, flags: Record<string, unknown>): Promise<void> {
  if (!sql.trim()) throw new UsageError('The query is empty. Give one SQL statement in quotes.');
  const settings = settingsFrom(flags);
  const format = QUERY_FORMATS[settings.text(FORMAT) as keyof typeof QUERY_FORMATS];
  if (format !== QUERY_FORMATS.csv && (flags['exact'] ?? flags['nullMarker']))
    throw new UsageError('--exact and --null-marker need --format csv.');
  const location = locationFrom(settings);
  const maxBytesBilled = parseByteCap(settings.text(MAX_BYTES_BILLED)!);
  const signal = cancelOnInterrupt(location);
  const pageRows = format === QUERY_FORMATS.table ? TABLE_ROWS : undefined;
  const warehouse = openWarehouse(location);
  const views =
    location.kind === 'duckdb' ? await viewsFor(sql, catalogFor(settings), warehouse) : [];
  const pages = warehouse.query(sql, { maxBytesBilled, pageRows, signal, views });
  for await (const text of format(pages, settings.all(CSV_STYLE))) {
    if (!process.stdout.write(text)) await once(process.stdout, 'drain', { signal });
  }
}

export function addQueryCommand(program: Command): void {
  const command = program.command('query').description('Read the warehouse with SQL.');
  addFlags(
    command.argument(
      '<sql>',
      'One statement, in quotes: DuckDB’s SQL locally, and GoogleSQL on BigQuery.',
    ),
    [FORMAT, ...CSV_STYLE, runParameter('schemas'), ...PLACE_PARAMETERS, MAX_BYTES_BILLED],
  );
  addExamples(command, [
    'headrace query "SELECT * FROM address_match.errors"',
    'headrace query "SELECT * FROM address_match.results" --format csv > results.csv',
  ]).action(query);
}

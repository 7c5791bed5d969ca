import { once } from 'node:events';
import type { Command } from 'commander';
import { UsageError } from '@headrace/base';
import { PLACE_PARAMETERS } from '@headrace/catalog';
import { locateWarehouse, openWarehouse, type PlaceSettings, resolvePlace } from '@headrace/io';
import { addExamples, addFlags } from '../flags';
import { QUERY_FORMATS } from '../output/query-formats';
import { formatParameter, settingsFrom } from '../parameters';

const FORMAT = formatParameter('table', 'csv', 'json');

async function query(sql: string, flags: Record<string, unknown>): Promise<void> {
  if (!sql.trim()) throw new UsageError('The query is empty. Give one SQL statement in quotes.');
  const settings = settingsFrom(flags);
  const format = QUERY_FORMATS[settings.text(FORMAT) as keyof typeof QUERY_FORMATS];
  const place: PlaceSettings = settings.all(PLACE_PARAMETERS);
  const warehouse = openWarehouse(locateWarehouse(place.warehouse, resolvePlace(place)));
  for await (const text of format(warehouse.query(sql))) {
    if (!process.stdout.write(text)) await once(process.stdout, 'drain');
  }
}

export function addQueryCommand(program: Command): void {
  const command = program.command('query').description('Read the warehouse with SQL.');
  addFlags(command.argument('<sql>', 'One statement, in quotes.'), [FORMAT, ...PLACE_PARAMETERS]);
  addExamples(command, [
    'headrace query "SELECT * FROM address_match.errors"',
    'headrace query "SELECT * FROM address_match.results" --format csv > results.csv',
  ]).action(query);
}

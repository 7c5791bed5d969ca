import type { Command } from 'commander';
import { UsageError } from '@headrace/base';
import { type Parameter, parseTableName } from '@headrace/catalog';
import { applyLocally } from '@headrace/io';
import { addExamples, addFlags, runParameter } from '../flags';
import { catalogFor, settingsFrom } from '../parameters';

const RESET: Parameter = {
  name: 'reset',
  type: 'switch',
  help: 'Delete the rows of the named tables, so that any change can be made.',
};

const WAIT: Parameter = {
  name: 'wait',
  type: 'count',
  help: 'Seconds to wait for a warehouse that is in use.',
};

async function apply(names: string[], flags: Record<string, unknown>): Promise<void> {
  const settings = settingsFrom(flags);
  // Read from the flag alone: a forgotten variable must not empty a table.
  const reset = flags['reset'] === true;
  if (reset && names.length === 0)
    throw new UsageError('--reset deletes rows, so name the tables.');
  const catalog = catalogFor(settings);
  const approvals = catalog.approvals();
  const tables = (names.length ? names : catalog.tableIds()).map((name) => ({
    name: parseTableName(name),
    table: catalog.table(name),
    approvals,
    catalog: catalog.folder,
  }));
  const warehouse = settings.text(runParameter('warehouse'));
  const waitSeconds = settings.get(WAIT) as number | undefined;
  const warnings = await applyLocally(warehouse, tables, { reset, waitSeconds });
  for (const warning of warnings) console.error(`warning: ${warning}`);
  for (const { table } of tables)
    console.log(`${table.id} matches its file${reset ? ', and is empty now' : ''}.`);
}

export function addApplyCommand(schema: Command): void {
  const command = schema
    .command('apply')
    .description('Create or update tables in the local warehouse, keeping their rows.')
    .argument('[tables...]', 'As dataset.table. Left out, all of them.');
  addFlags(command, [runParameter('schemas'), runParameter('warehouse'), RESET, WAIT]);
  addExamples(command, [
    'headrace schema apply',
    'headrace schema apply shop.orders --reset',
  ]).action(apply);
}

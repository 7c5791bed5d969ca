import type { Command } from 'commander';
import { UsageError, UserError } from '@headrace/base';
import { type Catalog, type Parameter, parseTableName } from '@headrace/catalog';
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

/** A table file may hold a view and leave its columns to the query. No local table can stand for that. */
function definitionsOf(
  catalog: Catalog,
  names: readonly string[],
): Parameters<typeof applyLocally>[1] {
  const approvals = catalog.approvals();
  return (names.length ? names : catalog.tableIds()).flatMap((name) => {
    const table = catalog.table(name);
    if (table.fields.length)
      return { name: parseTableName(name), table, approvals, catalog: catalog.folder };
    if (names.length === 0) return [];
    throw new UserError(`${table.id} is a view, which holds no rows. Name a table here.`);
  });
}

async function apply(names: string[], flags: Record<string, unknown>): Promise<void> {
  const settings = settingsFrom(flags);
  // Read from the flag alone: a forgotten variable must not empty a table.
  const reset = flags['reset'] === true;
  if (reset && names.length === 0)
    throw new UsageError('--reset deletes rows, so name the tables.');
  const tables = definitionsOf(catalogFor(settings), names);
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

import type { Command } from 'commander';
import { listOf, printable, quote, UsageError } from '@headrace/base';
import { displayPath, parseTableName, PLACE_PARAMETERS } from '@headrace/catalog';
import { auditTables, hasRules, parseByteCap } from '@headrace/io';
import { addExamples, addFlags, runParameter } from '../flags';
import { auditText } from '../output/audit-text';
import { catalogFor, formatParameter, settingsFrom } from '../parameters';
import { cancelOnInterrupt, locationFrom, MAX_BYTES_BILLED } from '../warehouse-flags';

const FORMAT = formatParameter('text', 'json');

/** People leave out the dataset, which the catalog can supply. */
function refuseBareName(name: string, ids: readonly string[]): void {
  const meant = ids.filter((id) => id.split('.').includes(name)).map(quote);
  if (meant.length)
    throw new UsageError(
      `${quote(name)} is not a table name. Did you mean ${listOf(meant, 'or')}?`,
    );
}

async function audit(named: string[], flags: Record<string, unknown>): Promise<void> {
  const settings = settingsFrom(flags);
  const [format, catalog] = [settings.text(FORMAT), catalogFor(settings)];
  const location = locationFrom(settings);
  const maxBytesBilled = parseByteCap(settings.text(MAX_BYTES_BILLED)!);
  for (const name of named) refuseBareName(name, catalog.tableIds());
  const areNamed = named.length > 0;
  const definitions = [...new Set(areNamed ? named : catalog.tableIds())]
    .map((id) => ({ name: parseTableName(id), table: catalog.table(id) }))
    .filter(({ table }) => areNamed || hasRules(table));
  if (definitions.length === 0)
    console.error(`warning: No table in ${displayPath(catalog.folder)} has checks or keys.`);

  const report = await auditTables(location, definitions, {
    areNamed,
    fileOf: (id) => catalog.findTable(id),
    maxBytesBilled,
    signal: cancelOnInterrupt(location),
  });
  const errors = report.unchecked.filter(({ error }) => error);
  // Set first, since a reader such as `head` may end the process.
  if (report.failures.length + errors.length > 0) process.exitCode = 1;
  console.log(format === 'json' ? JSON.stringify(report, null, 2) : await auditText(report));
  if (format !== 'json') return;
  for (const { table, reason } of errors)
    console.error(printable(`error: ${table} was not checked in full. ${reason}`));
}

export function addAuditCommand(program: Command): void {
  const command = program
    .command('audit')
    .description('Hold stored tables to their checks, primary keys and foreign keys.')
    .argument('[tables...]', 'As dataset.table. Left out: every table that has a rule.');
  addFlags(command, [FORMAT, runParameter('schemas'), ...PLACE_PARAMETERS, MAX_BYTES_BILLED]);
  addExamples(command, [
    'headrace audit',
    'headrace audit shop.orders --warehouse bigquery --env prod --format json',
  ]).action(audit);
}

import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { count, listOf, printable, UsageError, UserError } from '@headrace/base';
import { displayPath, type Parameter, PLACE_PARAMETERS, projectFolder } from '@headrace/catalog';
import type { SiteFacts } from '@headrace/site';
import { addExamples, addFlags, runParameter } from '../flags';
import { catalogFor, settingsFrom } from '../parameters';
import { locationFrom } from '../warehouse-flags';

const OUT: Parameter = {
  name: 'out',
  type: 'file',
  placeholder: 'folder',
  help: 'The folder for the site: a new or empty one, or an earlier site. Left out: .headrace/site beside the nearest catalog.',
};
const SERVE: Parameter = {
  name: 'serve',
  type: 'switch',
  help: 'Then show the site on 127.0.0.1, until Ctrl-C.',
};
const PORT: Parameter = {
  name: 'port',
  type: 'count',
  maximum: 65_535,
  help: 'The port for --serve. Left out: any that is free.',
};
const NO_WAREHOUSE: Parameter = {
  name: 'no-warehouse',
  type: 'switch',
  help: 'Leave out row counts and runs, even if a variable or a file names a warehouse.',
};

/** It counts the catalog's own, and not what comes with Headrace. */
function summary({ tables, views, pipelines, buckets, warehouse }: SiteFacts): string {
  const parts = [
    count(tables.filter(({ file }) => file).length, 'table'),
    count(views.length, 'view'),
    count(pipelines.filter(({ file }) => file).length, 'pipeline'),
    count(buckets.length, 'bucket'),
  ];
  const source = warehouse.name ? [`Row counts and runs are from ${warehouse.name}.`] : [];
  return [`The site has ${listOf(parts)}.`, ...source, ...warehouse.notes].join('\n');
}

async function writeDocs(flags: Record<string, unknown>): Promise<void> {
  const settings = settingsFrom(flags);
  const [isServed, port] = [settings.get(SERVE), settings.get(PORT) as number | undefined];
  if (flags['port'] && !isServed) throw new UsageError('--port is for --serve. Add that flag.');
  const { folder, isPackaged } = catalogFor(settings);
  if (isPackaged)
    throw new UserError(
      'There is no schemas folder here or above. Make one with `headrace init`, or name one with --schemas.',
    );
  const out = resolve(settings.text(OUT) ?? join(projectFolder(), '.headrace/site'));
  const isNamed = settings.get(runParameter('warehouse')) !== undefined;
  if (flags['warehouse'] && flags['noWarehouse'])
    throw new UsageError('--warehouse and --no-warehouse contradict each other. Give one.');
  const source =
    settings.get(NO_WAREHOUSE) && !flags['warehouse']
      ? undefined
      : { location: locationFrom(settings), isNamed };

  const site = await import('@headrace/site');
  site.refuseOthersFolder(out);
  const facts = await site.gatherFacts(folder, source, (message) =>
    console.error(`warning: ${printable(message)}`),
  );
  site.writeSite(out, site.siteFiles(facts));
  console.log(summary(facts));
  if (!isServed) return console.log(`Open ${printable(displayPath(join(out, 'index.html')))}`);

  const { url, close } = await site.serveSite(out, port);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, close);
  console.log(`Serving ${printable(displayPath(out))} at ${url} until Ctrl-C.`);
}

export function addDocsCommand(program: Command): void {
  const command = program
    .command('docs')
    .description('Write the catalog as a site, with lineage and search.');
  addFlags(command, [OUT, SERVE, PORT, runParameter('schemas'), NO_WAREHOUSE, ...PLACE_PARAMETERS]);
  addExamples(command, [
    'headrace docs --serve',
    'headrace docs --out site --warehouse bigquery --env prod',
  ]).action(writeDocs);
}

import type { Command } from 'commander';
import { listOf, printable, UsageError, UserError } from '@headrace/base';
import {
  appTypes,
  type Catalog,
  catalogTypes,
  isStale,
  type Parameter,
  type Table,
  viewsOfApps,
  writeGenerated,
} from '@headrace/catalog';
import { addExamples, addFlags, runParameter } from '../flags';
import { catalogFor, settingsFrom } from '../parameters';

const OUT: Parameter = {
  name: 'out',
  type: 'file',
  help: 'Write the types of every table and view to this one file instead.',
};
const CHECK: Parameter = {
  name: 'check',
  type: 'switch',
  help: 'Write nothing, and fail if a file is out of date.',
};

/** @param skip Hears of a view whose columns cannot be told. Left out, that is an error. */
async function typedViews(
  catalog: Catalog,
  ids: readonly string[],
  skip?: (message: string) => void,
): Promise<Table[]> {
  return ids.length ? (await import('@headrace/views')).viewsAsTables(catalog, ids, skip) : [];
}

async function allTypes(catalog: Catalog): Promise<string> {
  const ids = catalog.viewIds().filter((id) => !catalog.findTable(id)?.fields.length);
  const warn = (message: string): void => console.error(printable(`warning: ${message}`));
  return catalogTypes(catalog, await typedViews(catalog, ids, warn));
}

async function types(flags: Record<string, unknown>): Promise<void> {
  const settings = settingsFrom(flags);
  const catalog = catalogFor(settings);
  const out = settings.text(OUT);
  const files = out
    ? [{ path: out, source: await allTypes(catalog) }]
    : appTypes(catalog, undefined, await typedViews(catalog, viewsOfApps(catalog)));
  if (files.length === 0) {
    if (settings.get(CHECK))
      throw new UsageError(
        'There is no app beside the catalog. Name the file to check with --out.',
      );
    process.stdout.write(await allTypes(catalog));
    return;
  }

  const stale = files.filter(isStale);
  if (stale.length && settings.get(CHECK)) {
    throw new UserError(
      `The types in ${listOf(stale.map(({ path }) => path))} are out of date. Run \`npx headrace schema types\`.`,
    );
  }
  stale.forEach(writeGenerated);
  for (const file of files)
    console.log(`${file.path}: ${stale.includes(file) ? 'written' : 'up to date'}`);
}

export function addTypesCommand(schema: Command): void {
  const command = schema
    .command('types')
    .description(
      'Generate the row types of each pipeline in apps/, or print them where there is none.',
    );
  addFlags(command, [runParameter('schemas'), OUT, CHECK]);
  addExamples(command, ['headrace schema types', 'headrace schema types --out src/rows.ts']).action(
    types,
  );
}

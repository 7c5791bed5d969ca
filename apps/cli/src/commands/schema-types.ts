import type { Command } from 'commander';
import { listOf, UsageError, UserError } from '@headrace/base';
import { appTypes, catalogTypes, isStale, type Parameter, writeGenerated } from '@headrace/catalog';
import { addExamples, addFlags, runParameter } from '../flags';
import { catalogFor, settingsFrom } from '../parameters';

const OUT: Parameter = {
  name: 'out',
  type: 'file',
  help: 'Write the types of every table to this one file instead.',
};
const CHECK: Parameter = {
  name: 'check',
  type: 'switch',
  help: 'Write nothing, and fail if a file is out of date.',
};

function types(flags: Record<string, unknown>): void {
  const settings = settingsFrom(flags);
  const catalog = catalogFor(settings);
  const out = settings.text(OUT);
  const files = out ? [{ path: out, source: catalogTypes(catalog) }] : appTypes(catalog);
  if (files.length === 0) {
    if (settings.get(CHECK))
      throw new UsageError(
        'There is no app beside the catalog. Name the file to check with --out.',
      );
    process.stdout.write(catalogTypes(catalog));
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

import type { Command } from 'commander';
import { UserError } from '@headrace/base';
import { CHECK_FORMATS, checkCatalog, checkPaths, displayPath, isError } from '@headrace/catalog';
import { addExamples, addFlags, runParameter } from '../flags';
import { catalogFor, formatParameter, settingsFrom } from '../parameters';
import { ViewCheck } from './check-views';

const FORMAT = formatParameter('text', 'json', 'github');

async function check(paths: string[], flags: Record<string, unknown>): Promise<void> {
  const settings = settingsFrom(flags);
  const format = CHECK_FORMATS[settings.text(FORMAT) as keyof typeof CHECK_FORMATS];
  const catalog = paths.length ? undefined : catalogFor(settings);
  if (catalog?.isPackaged)
    console.error(
      `warning: There is no schemas/ here, so this checks the packaged catalog. Name your files or folders.`,
    );
  const views = new ViewCheck(catalog ? [catalog.folder] : paths);
  const result = catalog
    ? checkCatalog(catalog.folder, views.note, false)
    : checkPaths(paths, views.note);
  result.findings = result.findings.concat(await views.findings());
  const hasErrors = result.findings.some(isError);
  if (result.checked > 0 || result.findings.length > 0) console.log(format(result));
  if (result.checked === 0 && !hasErrors) {
    const where = catalog ? displayPath(catalog.folder) : paths.join(', ');
    throw new UserError(`There is no schema file in ${where} that can be checked.`);
  }
  if (hasErrors) process.exitCode = 1;
}

export function addCheckCommand(schema: Command): void {
  const command = schema
    .command('check')
    .description('Find what BigQuery or Terraform would refuse or mishandle.')
    .argument('[paths...]', 'Files and folders. Left out, the whole catalog.');
  addFlags(command, [runParameter('schemas'), FORMAT]);
  addExamples(command, [
    'headrace schema check',
    'headrace schema check terraform/schemas --format github',
  ]).action(check);
}

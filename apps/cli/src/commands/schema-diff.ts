import type { Command } from 'commander';
import { UsageError } from '@headrace/base';
import {
  comparePaths,
  compareWithBase,
  DIFF_FORMATS,
  isBlocking,
  type Parameter,
} from '@headrace/catalog';
import { addExamples, addFlags, runParameter } from '../flags';
import { formatParameter, settingsFrom } from '../parameters';

const FORMAT = formatParameter('text', 'json', 'markdown', 'github');
const BASE: Parameter = {
  name: 'base',
  type: 'text',
  help: 'Compare the working tree with its merge base with this branch or commit.',
};

async function diff(paths: string[], flags: Record<string, unknown>): Promise<void> {
  const settings = settingsFrom(flags);
  const format = DIFF_FORMATS[settings.text(FORMAT) as keyof typeof DIFF_FORMATS];
  // Two paths mean OLD NEW, unless the base is on the command line as well.
  const base = paths.length === 2 && !flags['base'] ? undefined : settings.text(BASE);
  if (base === undefined && paths.length !== 2) {
    throw new UsageError('Give --base REF, or two files or folders: headrace schema diff OLD NEW.');
  }
  const comparison = base
    ? compareWithBase(base, paths, settings.text(runParameter('schemas')))
    : comparePaths(paths[0]!, paths[1]!);
  const changes = comparison.reachesViews
    ? await (await import('@headrace/views')).judgeComparison(comparison)
    : comparison.conclude();
  console.log(format(changes));
  if (changes.some(isBlocking)) process.exitCode = 1;
}

export function addDiffCommand(schema: Command): void {
  const command = schema
    .command('diff')
    .description('Say what a change would do to the data, and to views, with no account.')
    .argument('[paths...]', 'OLD NEW; or, with --base, the files and folders to compare.');
  addFlags(command, [BASE, runParameter('schemas'), FORMAT]);
  addExamples(command, [
    'headrace schema diff --base origin/main',
    'headrace schema diff old/orders.json orders.json --format markdown',
  ]).action(diff);
}

import { CommanderError } from 'commander';
import { runMain } from '@headrace/base';
import { loadEnvFiles } from './env-file';
import { createProgram } from './program';

function tidyArgument(arg: string): string {
  // SQL that starts with a comment is no flag.
  if (/^--[^=]*\s/.test(arg)) return ` ${arg}`;
  // Beam and Dataflow spell flags with underscores, so both spellings work.
  return arg.replace(/^--[a-z][\w-]*(?==|$)/, (flag) => flag.replaceAll('_', '-'));
}

// A reader such as `head` may leave early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

runMain(async () => {
  const args = process.argv.slice(2).map(tidyArgument);
  loadEnvFiles();
  try {
    await createProgram(args).parseAsync(args, { from: 'user' });
  } catch (error) {
    // Commander has printed its own message, or the help that was asked for.
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  }
});

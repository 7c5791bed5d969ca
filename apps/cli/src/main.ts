#!/usr/bin/env node
import { CommanderError } from 'commander';
import { isUserError, printable } from '@headrace/base';
import { createProgram } from './program';
import { loadEnvFile } from './settings';

const INTERRUPTED = 130;

function exitCodeFor(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Error && error.name === 'AbortError') {
    console.error(error.message);
    return INTERRUPTED;
  }
  if (!isUserError(error)) {
    console.error('Headrace failed unexpectedly. Please report this:\n', error);
    return 1;
  }
  console.error(`error: ${error.message.split('\n').map(printable).join('\n')}`);
  return error.exitCode;
}

async function main(): Promise<void> {
  // Beam and Dataflow spell flags with underscores, so both spellings work.
  const args = process.argv
    .slice(2)
    .map((arg) => arg.replace(/^--[a-z][\w-]*(?==|$)/, (flag) => flag.replaceAll('_', '-')))
    // SQL that starts with a comment is no flag.
    .map((arg) => (/^--[^=]*\s/.test(arg) ? ` ${arg}` : arg));
  loadEnvFile();
  await createProgram(args).parseAsync(args, { from: 'user' });
}

// A reader such as `head` may leave early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

main().catch((error: unknown) => (process.exitCode = exitCodeFor(error)));

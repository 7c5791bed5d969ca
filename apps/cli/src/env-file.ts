import { statSync } from 'node:fs';
import { isAbsolute, join, relative } from 'node:path';
import { parse as parseEnvFile } from 'dotenv';
import { LINE_BREAK, readTextFile, UsageError } from '@headrace/base';
import { type Parameter, projectFolder, PATH_TYPES } from '@headrace/catalog';
import { isInBucket, namesBigQuery } from '@headrace/io';

const MAX_ENV_FILE_MB = 1;

/** The folder of the `.env` that set each variable. */
const folders = new Map<string, string>();

function load(folder: string): void {
  const path = join(folder, '.env');
  // A folder called .env is a Python environment.
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return;
  const text = readTextFile(path, MAX_ENV_FILE_MB);
  const variables = parseEnvFile(text);
  for (const [index, line] of text.split(LINE_BREAK).entries()) {
    const name = /^\s*(?:export\s+)?(HEADRACE_\w+)/.exec(line)?.[1];
    if (name && !(name in variables)) {
      throw new UsageError(`${path}, line ${index + 1}: ${name} has no "=". Write ${name}=value.`);
    }
  }
  for (const [name, value] of Object.entries(variables)) {
    if (name in process.env) continue;
    process.env[name] = value;
    folders.set(name, folder);
  }
}

/**
 * Adds `.env` in the working folder to the environment, and then the one beside the nearest catalog,
 * where the default warehouse lies too. A variable that is set already wins.
 */
export function loadEnvFiles(): void {
  for (const folder of new Set(['', relative('.', projectFolder())])) load(folder);
}

const isPath = ({ name, type }: Pick<Parameter, 'name' | 'type'>, value: string): boolean =>
  name === 'warehouse' ? !namesBigQuery(value) : PATH_TYPES.includes(type) || name === 'schemas';

/** A path that stems from a `.env` means the same from any folder below it. */
export function anchored(
  value: unknown,
  parameter: Pick<Parameter, 'name' | 'type'>,
  variable: string,
): unknown {
  const folder = folders.get(variable);
  if (!folder || typeof value !== 'string' || !isPath(parameter, value)) return value;
  return value === '' || isAbsolute(value) || isInBucket(value) ? value : `${folder}/${value}`;
}

import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { digestOf } from './digest';
import { UserError } from './errors';

/** Runs an installer. A failure shows the end of its output. */
export async function runTool(
  [program, ...args]: string[],
  options: { env?: Record<string, string>; signal?: AbortSignal } = {},
): Promise<void> {
  try {
    await promisify(execFile)(program!, args, {
      ...options,
      env: { ...process.env, ...options.env },
      maxBuffer: Infinity,
    });
  } catch (error) {
    options.signal?.throwIfAborted();
    const {
      code,
      stdout = '',
      stderr = '',
    } = error as NodeJS.ErrnoException & { stdout?: string; stderr?: string };
    throw new UserError(
      code === 'ENOENT'
        ? `${program} is not installed, or not on the PATH.`
        : `${program} failed:\n${(stdout + stderr).slice(-2000)}`,
    );
  }
}

/**
 * A folder in the user's cache, filled by `install` the first time. It appears only when complete,
 * so an interrupted or a simultaneous install does no harm.
 */
export async function cachedTool(
  name: string,
  install: (folder: string) => Promise<void>,
): Promise<string> {
  const cache = join(process.env['XDG_CACHE_HOME'] || join(homedir(), '.cache'), 'headrace');
  const link = join(cache, name);
  if (existsSync(link)) return link;
  mkdirSync(cache, { recursive: true });
  // Linked rather than renamed, because a Python environment cannot be moved.
  const folder = mkdtempSync(`${link}.`);
  try {
    await install(folder);
    if (!existsSync(link)) rmSync(link, { force: true });
    symlinkSync(basename(folder), link);
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    if (!existsSync(link)) throw error;
  }
  return link;
}

/** A Python environment in the cache, with the pinned packages of a requirements file. */
export function pythonTool(
  name: string,
  requirements: string,
  finish?: (folder: string) => Promise<void>,
): Promise<string> {
  const version = digestOf(readFileSync(requirements)).slice(0, 8);
  return cachedTool(`${name}-${version}`, async (folder) => {
    await runTool(['python3', '-m', 'venv', folder]);
    await runTool([join(folder, 'bin/pip'), 'install', '--requirement', requirements]);
    await finish?.(folder);
  });
}

import { existsSync, mkdirSync, readFileSync, type Stats, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { digestOf } from '../digest';

/** The coarsest clock of a file system. Two edits closer than this may leave the same times. */
const CLOCK_TICK_MS = 2000;

/** No program can set the change time, so even an edit that keeps the size and date moves this. */
const stampOf = (stats?: Stats): string =>
  stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : '';

function remember(path: string, stamp: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, stamp);
  } catch {
    // A read-only checkout is checked in full each time.
  }
}

/**
 * Runs a check that depends on `paths` alone, unless it has passed and none was touched since.
 * @param name Its file in `dist/checked`, which holds for this checkout alone and is no build output.
 */
export function passes(
  root: string,
  name: string,
  paths: readonly string[],
  check: () => boolean,
): boolean {
  const settled = Date.now() - CLOCK_TICK_MS;
  const stats = paths.map((path) => statSync(`${root}/${path}`, { throwIfNoEntry: false }));
  const stamp = digestOf(`${paths.join()}\n${stats.map(stampOf).join()}`);
  const stampFile = join(root, 'dist/checked', name);
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) return true;

  if (!check()) return false;
  if (stats.every((file) => !file || file.ctimeMs < settled)) remember(stampFile, stamp);
  return true;
}

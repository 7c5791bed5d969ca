import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { digestOf } from '../digest';
import { isPlainFile } from '../files';
import { passes } from './stamps';

/**
 * `dist/apps/NAME/build.json`: the SHA-256 of the bundle and of each file that it depends on, by
 * path from the workspace's root. Null is a file that must not be there.
 */
export type BuildRecord = Record<string, string | null>;

const digestOfFile = (path: string): string | null =>
  isPlainFile(path) ? digestOf(readFileSync(path)) : null;

function matchesRecord(root: string, app: string): boolean {
  const recordFile = `dist/apps/${app}/build.json`;
  const record = JSON.parse(readFileSync(join(root, recordFile), 'utf8')) as BuildRecord;
  if (!record[`dist/apps/${app}/main.cjs`]) return false;
  const paths = Object.keys(record);
  return passes(root, `${app}.bundle`, [recordFile, ...paths], () =>
    paths.every((path) => digestOfFile(join(root, path)) === record[path]),
  );
}

/** Whether the app's bundle is what a build would make of the workspace now. Contents decide. */
export function isFresh(root: string, app: string): boolean {
  try {
    return matchesRecord(root, app);
  } catch {
    // The record is missing or damaged, or a file cannot be read, which a build will report.
    return false;
  }
}

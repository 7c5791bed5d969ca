import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const workspaceRoot: string = resolve(__dirname, '../../..');

/** File contents by relative path. Anything but text or bytes is written as JSON. */
type Files = Record<string, unknown>;

export function writeFiles(folder: string, files: Files): void {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    const isRaw = typeof content === 'string' || content instanceof Uint8Array;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, isRaw ? content : JSON.stringify(content, null, 2));
  }
}

/** A folder holding `files`, removed when the current test ends. */
export function scratch(files: Files = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'headrace-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

/** The folder of a public data set kept outside the repository, or undefined where it is absent. */
export function publicData(name: string): string | undefined {
  const folder = resolve(
    workspaceRoot,
    process.env['HEADRACE_TEST_DATA'] ?? '../shared/data',
    name,
  );
  return existsSync(folder) ? folder : undefined;
}

import { existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { explainFileError } from './errors';

/** A file, or a link to one. Not a folder or a pipe, say, or a link to nothing. */
export const isPlainFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

/** Whoever reads the file meanwhile gets all of the old one or all of the new. Makes its folder. */
export function writeWhole(path: string, data: string | Uint8Array): void {
  // Hidden, so that no search finds a draft that a crash leaves behind.
  const draft = join(dirname(path), `.${process.pid}.tmp`);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, data);
    renameSync(draft, path);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw explainFileError(error, 'write', path);
  }
}

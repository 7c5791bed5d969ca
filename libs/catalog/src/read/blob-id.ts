import { createHash } from 'node:crypto';
import { unlessUserError, withFileBytes } from '@headrace/base';
import { MAX_FILE_MB } from './json-text';

/**
 * Whether a file has the very bytes of git's blob `id`. `git diff` cannot tell: it trusts file times
 * and `--assume-unchanged`, and compares only after filters and the conversion of line ends.
 */
export function holdsBlob(path: string, id: string): boolean {
  const idOf = (bytes: Buffer): string =>
    createHash(id.length === 40 ? 'sha1' : 'sha256')
      .update(`blob ${bytes.length}\0`)
      .update(bytes)
      .digest('hex');
  // Whoever reads the file reports why it cannot be read.
  return unlessUserError(() => withFileBytes(path, MAX_FILE_MB, idOf)) === id;
}

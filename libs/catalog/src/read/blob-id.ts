import { createHash } from 'node:crypto';
import { isUserError, withFileBytes } from '@headrace/base';
import { MAX_FILE_MB } from './json-text';

/**
 * Whether a file has the very bytes of git's blob `id`. `git diff` cannot tell: it trusts file times
 * and `--assume-unchanged`, and compares only after filters and the conversion of line ends.
 */
export function holdsBlob(path: string, id: string): boolean {
  const hash = createHash(id.length === 40 ? 'sha1' : 'sha256');
  try {
    withFileBytes(path, MAX_FILE_MB, (bytes) =>
      hash.update(`blob ${bytes.length}\0`).update(bytes),
    );
  } catch (error) {
    // Whoever reads the file reports why it cannot be read.
    if (isUserError(error)) return false;
    throw error;
  }
  return hash.digest('hex') === id;
}

// Prints which optional programs are on the PATH. Nx hashes this, so a test that was skipped for
// want of one is not replayed from the cache once it is installed.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const folders = (process.env.PATH ?? '').split(delimiter);
const isInstalled = (program) => folders.some((folder) => existsSync(join(folder, program)));
process.stdout.write(
  ['go', 'ip', 'java', 'mvn', 'python3', 'terraform', 'unshare'].filter(isInstalled).join(),
);

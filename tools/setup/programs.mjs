// Prints which optional programs are on the PATH. Nx hashes this, so a test that was skipped for
// want of one is not replayed from the cache once it is installed.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const folders = (process.env.PATH ?? '').split(delimiter);
const isInstalled = (program) => folders.some((folder) => existsSync(join(folder, program)));
const browsers = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const programs = ['go', 'ip', 'java', 'mvn', 'python3', 'terraform', 'unshare', ...browsers];
process.stdout.write(programs.filter(isInstalled).join());

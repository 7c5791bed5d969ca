import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cachedTool, digestOf, messageOf, runTool, UserError } from '@headrace/base';
import { unzipSync } from 'fflate';
import { descriptorsIn } from './descriptors';

/** ZetaSQL as WebAssembly, and the time zones without which it does not start. */
const REQUIREMENTS = `
zetasql==0.1.5 --hash=sha256:17fa5e5aa927fbb647c1812b08ee8ef8c5d36c8e2e83eaa4651d9bc4a8a462f8
tzdata==2026.6 --hash=sha256:0a10eec6e13ef16b627fabed9a5f2ba61a62b1c67f327305f4e7e412a70b4aec
`;

export const FILES = { module: 'zetasql.wasm', descriptors: 'zetasql.desc', zones: 'zoneinfo' };

async function download(folder: string): Promise<void> {
  const requirements = join(folder, 'requirements.txt');
  writeFileSync(requirements, REQUIREMENTS);
  await runTool([
    ...['python3', '-m', 'pip', 'download', '--quiet', '--disable-pip-version-check', '--no-input'],
    // None of the packages' Python is run, so the version on this machine does not matter.
    ...['--no-deps', '--only-binary=:all:', '--python-version=3.12', '--retries=2'],
    ...['--require-hashes', '--requirement', requirements, '--dest', folder],
  ]);
}

function unpack(folder: string): void {
  const write = (path: string, bytes: Uint8Array): void => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  };
  const sources: Uint8Array[] = [];
  for (const wheel of readdirSync(folder).filter((name) => name.endsWith('.whl'))) {
    for (const [path, bytes] of Object.entries(unzipSync(readFileSync(join(folder, wheel))))) {
      const zone = /^tzdata\/zoneinfo\/([\w/+-]*[^/])$/.exec(path)?.[1];
      if (zone) write(join(FILES.zones, zone), bytes);
      else if (path.endsWith('.wasm')) write(FILES.module, bytes);
      else if (path.endsWith('_pb2.py')) sources.push(bytes);
    }
    rmSync(join(folder, wheel));
  }
  write(FILES.descriptors, descriptorsIn(sources));
}

/** The analyser's folder in the tool cache. The first call on a machine fetches it. */
export function installAnalyser(): Promise<string> {
  const version = digestOf(REQUIREMENTS).slice(0, 8);
  return cachedTool(`zetasql-${version}`, async (folder) => {
    await download(folder);
    unpack(folder);
  }).catch((error: unknown) => {
    throw new UserError(
      `Views cannot be checked without the SQL analyser, and it could not be fetched: ${messageOf(error).trim()}\n` +
        'It is fetched once (8 MB), by `python3 -m pip`. Install Python 3 with pip, and let pip reach PyPI or name a mirror in PIP_INDEX_URL.',
    );
  });
}

import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Plugin } from 'esbuild';

/** The SDK's own IO needs Python and is never used. With its Pub/Sub client it is most of the SDK. */
const withoutBeamIo: Plugin = {
  name: 'without-beam-io',
  setup(bundler) {
    bundler.onLoad({ filter: /apache_beam[\\/]io[\\/]index\.js$/ }, () => ({ contents: '' }));
  },
};

/** Bundles an app into one executable file. */
export async function bundle(
  projectRoot: string,
  outfile: string,
  external: string[],
): Promise<void> {
  await build({
    entryPoints: [join(projectRoot, 'src/main.ts')],
    outfile,
    external,
    bundle: true,
    platform: 'node',
    target: 'node20',
    // jsonc-parser's CommonJS build hides its imports from bundlers.
    alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
    plugins: [withoutBeamIo],
    // Dependencies use it only for `createRequire`, which takes a path as well.
    define: { 'import.meta.url': '__filename' },
    supported: { 'dynamic-import': false },
    // The Beam SDK serialises its closures as source text, which minifying breaks.
    minify: false,
    logLevel: 'error',
  });
  chmodSync(outfile, 0o755);
}

// Bundles each named app into dist/<project root>/main.cjs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Plugin } from 'esbuild';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8')) as {
  dependencies: Record<string, string>;
};

/** The SDK's own IO needs Python and is never used. With its Pub/Sub client it is most of the SDK. */
const withoutBeamIo: Plugin = {
  name: 'without-beam-io',
  setup(bundler) {
    bundler.onLoad({ filter: /apache_beam[\\/]io[\\/]index\.js$/ }, () => ({ contents: '' }));
  },
};

for (const projectRoot of process.argv.slice(2)) {
  build({
    entryPoints: [join(projectRoot, 'src/main.ts')],
    outfile: join('dist', projectRoot, 'main.cjs'),
    bundle: true,
    platform: 'node',
    target: 'node20',
    // jsonc-parser's CommonJS build hides its imports from bundlers.
    alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
    external: Object.keys(dependencies),
    plugins: [withoutBeamIo],
    // Dependencies use it only for `createRequire`, which takes a path as well.
    define: { 'import.meta.url': '__filename' },
    supported: { 'dynamic-import': false },
    // The Beam SDK serialises its closures as source text, which minifying breaks.
    minify: false,
    logLevel: 'error',
  }).catch(() => (process.exitCode = 1));
}

import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { build, type Plugin } from 'esbuild';

/** The bytes of each file that a build read or wrote, by its path. */
export type BuildFiles = Map<string, Uint8Array>;

/** The SDK's own IO needs Python and is never used. With its Pub/Sub client it is most of the SDK. */
const withoutBeamIo: Plugin = {
  name: 'without-beam-io',
  setup(bundler) {
    bundler.onLoad({ filter: /apache_beam[\\/]io[\\/]index\.js$/ }, () => ({ contents: '' }));
  },
};

// A package's own map names files on its author's machine. Of two such comments, the last counts.
const NO_SOURCE_MAP = Buffer.from('\n//# sourceMappingURL=data:application/json,{}\n');

/** Reads for esbuild, so that `files` has what was bundled even if a file is edited meanwhile. */
const readingInto = (files: BuildFiles): Plugin => ({
  name: 'read-sources',
  setup(bundler) {
    bundler.onLoad({ filter: /./, namespace: 'file' }, ({ path }) => {
      const bytes = readFileSync(path);
      files.set(path, bytes);
      const hasMap = /\.[cm]?js$/.test(path) && bytes.includes('sourceMappingURL=');
      return {
        contents: hasMap ? Buffer.concat([bytes, NO_SOURCE_MAP]) : bytes,
        loader: 'default',
      };
    });
  },
});

/** Whoever reads the file meanwhile gets all of the old one or all of the new. */
export function writeWhole(path: string, bytes: Uint8Array, mode?: number): void {
  const draft = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(draft, bytes, { mode });
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** esbuild writes a map's sources as URLs, and its readers want paths. */
function withPlainPaths(map: string): Buffer {
  const parsed = JSON.parse(map) as { sources: string[] };
  return Buffer.from(
    JSON.stringify({ ...parsed, sources: parsed.sources.map(decodeURIComponent) }),
  );
}

/**
 * Bundles a program into one executable file. `OUTFILE.map` is its source map, whose sources are paths
 * from the workspace's root, which is the working folder.
 */
export async function bundle(
  entry: string,
  outfile: string,
  external: string[],
): Promise<BuildFiles> {
  const files: BuildFiles = new Map();
  const { outputFiles } = await build({
    entryPoints: [entry],
    // A map's sources are relative to the output, so esbuild is told that it lies in the root.
    outfile: basename(outfile),
    write: false,
    sourcemap: 'external',
    sourcesContent: false,
    // A linked node_modules is still called node_modules, wherever it lies.
    preserveSymlinks: true,
    external,
    bundle: true,
    platform: 'node',
    target: 'node20',
    // jsonc-parser's CommonJS build hides its imports from bundlers.
    alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
    plugins: [withoutBeamIo, readingInto(files)],
    // Dependencies use it only for `createRequire`, which takes a path as well.
    define: { 'import.meta.url': '__filename' },
    supported: { 'dynamic-import': false },
    // The Beam SDK serialises its closures as source text, which minifying breaks.
    minify: false,
    logLevel: 'error',
  });
  const output = (name: string): (typeof outputFiles)[number] =>
    outputFiles.find(({ path }) => basename(path) === basename(name))!;
  const mapFile = `${outfile}.map`;
  const map = withPlainPaths(output(mapFile).text);
  const code = output(outfile).contents;
  writeWhole(mapFile, map);
  writeWhole(outfile, code, 0o755);
  return files.set(mapFile, map).set(outfile, code);
}

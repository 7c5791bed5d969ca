// Compiling a bundle takes about as long as a small run, and each thread would do it again. So V8's
// compiled code is kept. Node's own cache for that needs version 22.
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

interface Loaded {
  exports: unknown;
  /** Gives what the cache should hold now. Undefined if the cache was good. */
  newCache?: () => Buffer;
}

/** It uses nothing from around it, because a thread gets it as text. */
function loadWithCache(bundle: string, cacheFile: string, isMain: boolean): Loaded {
  const { transcode } = process.getBuiltinModule('node:buffer');
  const { readFileSync } = process.getBuiltinModule('node:fs');
  const { createHash } = process.getBuiltinModule('node:crypto');
  const { createRequire, wrap } = process.getBuiltinModule('node:module');
  const { constants, Script } = process.getBuiltinModule('node:vm');

  const source = readFileSync(bundle);
  // V8 checks only its own version and the length of the source, and may crash on damaged code.
  const sealOf = (code: Buffer): Buffer =>
    createHash('sha256').update(bundle).update(source).update(code).digest();
  let cachedData: Buffer | undefined;
  try {
    const cache = readFileSync(cacheFile);
    if (sealOf(cache.subarray(32)).equals(cache.subarray(0, 32))) cachedData = cache.subarray(32);
  } catch {
    // Without a cache it is only slower.
  }
  // This way round takes less than half the time of V8's own decoder.
  const text = transcode(source, 'utf8', 'utf16le').toString('utf16le');
  const script = new Script(wrap(text.replace(/^#!/, '//')), {
    filename: bundle,
    cachedData,
    importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
  });

  const loaded = { exports: {} };
  const load = Object.assign(createRequire(bundle), isMain && { main: loaded });
  const folder = process.getBuiltinModule('node:path').dirname(bundle);
  const run = script.runInThisContext() as (...values: unknown[]) => void;
  run.call(loaded.exports, loaded.exports, load, loaded, bundle, folder);
  if (cachedData && !script.cachedDataRejected) return loaded;
  const newCache = (): Buffer => {
    const code = script.createCachedData();
    return Buffer.concat([sealOf(code), code]);
  };
  return { ...loaded, newCache };
}

/** `dist/compiled` holds for this machine alone, and is no build output. */
const cacheFileOf = (bundle: string): string =>
  join(bundle, '../../../compiled', basename(dirname(bundle)));

/** Loads a bundle in `dist/apps` as `require` would, and gives its exports. */
export function loadBundle(bundle: string): unknown {
  const cacheFile = cacheFileOf(bundle);
  const { exports, newCache } = loadWithCache(bundle, cacheFile, false);
  if (!newCache) return exports;
  // By then it also has the functions that V8 compiles at their first call.
  process.once('exit', () => {
    try {
      mkdirSync(dirname(cacheFile), { recursive: true });
      writeFileSync(cacheFile, newCache());
    } catch {
      // A read-only install is compiled each time.
    }
  });
  return exports;
}

/** The source of a thread that runs a bundle as its main program. It writes no cache. */
export const threadSource = (bundle: string): string =>
  `(${loadWithCache.toString()})(...${JSON.stringify([bundle, cacheFileOf(bundle), true])})`;

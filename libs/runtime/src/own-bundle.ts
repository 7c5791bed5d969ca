import { statSync } from 'node:fs';
import { basename } from 'node:path';

/** This very file once it is bundled, which a thread or a worker can run too. Undefined in source. */
export const ownBundle: string | undefined =
  basename(__filename) === 'main.cjs' ? __filename : undefined;

/** A build replaces the file, and so changes this. */
export function versionOf(bundle: string): string {
  const { ino, size, mtimeMs } = statSync(bundle);
  return `${ino} ${size} ${mtimeMs}`;
}

/** The version that this thread has loaded. No run may mix two, which a build in mid-run could cause. */
export const loadedVersion: string | undefined = ownBundle && versionOf(ownBundle);

/** Tells worker processes which version the run began with. Names that start HEADRACE_ are settings. */
export const VERSION_VARIABLE = 'BUNDLE_VERSION_OF_HEADRACE';

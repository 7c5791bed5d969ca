import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../model/environment';
import { readEnvironments } from './read-environments';

/** The environments of the catalog in `root`. Undefined for one that has no stack. */
export function environmentsBeside(root: string): Environment[] | undefined {
  const path = process.env['HEADRACE_ENVIRONMENTS'] || join(root, '../infra/environments.json');
  return existsSync(path) ? readEnvironments(path) : undefined;
}

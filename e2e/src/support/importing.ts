import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const environment = (name: string, location: string): object => ({
  project: `acme-${name}`,
  location,
  region: 'europe-west1',
  bucketPrefix: `acme-${name}`,
  stateBucket: `acme-${name}-state`,
  labels: { environment: name },
});

export const ENVIRONMENTS = {
  'infra/environments.json': {
    githubRepository: 'acme/data',
    environments: { dev: environment('dev', 'US'), prod: environment('prod', 'EU') },
  },
};

/** Every file of the catalog in `cwd`, parsed, by its path. */
export function catalogIn(cwd: string): Record<string, unknown> {
  const folder = join(cwd, 'schemas');
  const paths = existsSync(folder) ? readdirSync(folder, { recursive: true }).map(String) : [];
  return Object.fromEntries(
    paths
      .filter((path) => /\.(json|tmp)$/.test(path))
      .map((path) => [path, JSON.parse(readFileSync(join(folder, path), 'utf8'))]),
  );
}

import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { workspaceRoot } from '@headrace/test-support';

export const read = (path: string) => readFileSync(`${workspaceRoot}/${path}`, 'utf8');

/** The text of each YAML file in .github/, by its path. */
export const OURS = Object.fromEntries(
  globSync('.github/**/*.yml', { cwd: workspaceRoot }).map((path) => [path, read(path)]),
);

export const MAIN = '.github/workflows/main.yml';
export const isWorkflow = (path: string) => path.includes('/workflows/');

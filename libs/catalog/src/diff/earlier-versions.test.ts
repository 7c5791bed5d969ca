import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { scratch, writeFiles } from '@headrace/test-support';
import { Catalog } from '../check/catalog';
import { diffWithBase } from './diff';
import { withNamesSince } from './earlier-versions';

const col = (name: string, was?: unknown, type = 'STRING') => ({ name, type, was });

/** Commits each version of a table. The first has the tag `base`. */
function history(...versions: object[][]) {
  const root = scratch();
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
  const git = (...args: string[]) => execFileSync('git', [...author, ...args], { cwd: root });
  git('init', '-q');
  versions.forEach((version, index) => {
    writeFiles(root, { 'schemas/tables/d/t.json': version });
    git('add', '-A');
    git('commit', '-qm', 'Change the table');
    if (index === 0) git('tag', 'base');
  });
  return `${root}/schemas`;
}
const composed = (folder: string) =>
  withNamesSince('base', folder, [new Catalog(folder).table('d.t')])[0].fields.map(
    ({ was }) => was,
  );

it('composes what several merges declared', () => {
  const folder = history(
    [col('a', undefined, 'INTEGER'), col('x')],
    [col('b', { name: 'a', type: 'INTEGER' }), col('y', 'x')],
    [col('c', 'b'), col('y')],
  );
  expect(composed(folder)).toEqual([
    [{ name: 'b' }, { name: 'a', type: 'INTEGER' }],
    [{ name: 'x' }],
  ]);
});

it('stops at a swap that the file no longer declares, and prints it', () => {
  const folder = history(
    [col('a'), col('b')],
    [col('t', 'a'), col('a', 'b')],
    [col('b', 't'), col('a')],
  );
  expect(() => composed(folder)).toThrow(
    '"b" "was": [{ "name": "t" }, { "name": "a" }] and "a" "was": { "name": "b" }',
  );
});

it('lets the verdict on several merges follow a column, and prints its whole `was`', () => {
  const folder = history([col('a')], [col('b', 'a')], [col('c', 'b')]);
  expect(diffWithBase('base', [], folder)).toMatchObject([
    {
      effect: 'migrates',
      message: 'Column "a" is renamed to "c".',
      instead: expect.stringContaining('"was": [{ "name": "b" }, { "name": "a" }]'),
    },
  ]);
});

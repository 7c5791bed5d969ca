import { readFileSync, rmSync, symlinkSync } from 'node:fs';
import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import { commit, git, repository, scratch, writeFiles } from '@headrace/test-support';
import { holdsBlob } from '../read/blob-id';
import { Repository } from '../read/git';
import { parseIfFaultless } from '../read/json-syntax';
import { diffPaths } from './compare-paths';
import { diffWithBase } from './compare-with-base';

vi.mock('../read/blob-id', { spy: true });
vi.mock('../read/json-syntax', { spy: true });
afterEach(() => {
  vi.restoreAllMocks();
  vi.clearAllMocks();
});

const [id, name] = ['id', 'name'].map((name) => ({ name, type: 'STRING' }));
const keyed = (...fields: object[]) => ({
  fields,
  tableConstraints: { primaryKey: { columns: ['id'] } },
});
const refersToA = {
  fields: [id],
  tableConstraints: {
    foreignKeys: [
      {
        referencedTable: { datasetId: 'd', tableId: 'a' },
        columnReferences: [{ referencingColumn: 'id', referencedColumn: 'id' }],
      },
    ],
  },
};
const utf16 = (value: unknown) => Buffer.from(`\ufeff${JSON.stringify(value)}`, 'utf16le');
const undecodable = Buffer.from('[{"name": "\xc5\x99\n\xff"}]', 'latin1');
const removal = { table: 'd.a', rule: 'column-removed', column: 'name', reason: 'Unused.' };
const pipeline = (table: string) => ({
  description: 'Reads a table.',
  parameters: {},
  reads: { tables: [table] },
});

/** What each file of a catalog may hold, if it is there. */
const VERSIONS: Record<string, unknown[]> = {
  'tables/d/a.json': [keyed(id, name), keyed(id), [{ ...id, type: 'DATE' }], utf16([id, name])],
  'tables/d/A.json': [[id, name]],
  'tables/d/b.json': [refersToA, [id], `[\r\n${JSON.stringify(id)}\r\n]`],
  'tables/e/a.json': [keyed(id, name), '[{"name": "id",', undecodable, ''],
  'tables/e/held.json': [
    [id],
    ...[utf16, (each) => each].map((save) => save({ view: { query: 'SELECT id FROM d.a' } })),
  ],
  'views/d/v.sql': ['SELECT id FROM d.a', 'SELECT id FROM e.held'],
  'views/d/v.json': [{ labels: { a: 'b' } }, { lables: {} }],
  'views/stray.sql': ['SELECT 1'],
  'datasets/d.json': [{}, { defaultCollation: 'und:ci' }, { location: 'EU' }],
  'pipelines/p.json': [pipeline('d.a'), pipeline('e.held')],
  'approvals.json': [[], [removal], '['],
};

const versionOf = (versions: unknown[]) => fc.constantFrom(...versions, undefined);
/** Each file in the base and now. Most stay as they are. */
const changes = fc.record(
  Object.fromEntries(
    Object.entries(VERSIONS).map(([path, versions]) => [
      path,
      fc
        .tuple(versionOf(versions), versionOf(versions), fc.noBias(fc.nat(2)))
        .map(([old, latest, die]) => [old, die ? old : latest]),
    ]),
  ),
);

function lay(catalog: string, change: Record<string, unknown[]>, side: 0 | 1) {
  rmSync(catalog, { recursive: true, force: true });
  const files = Object.entries(change).map(([path, sides]) => [path, sides[side]]);
  writeFiles(catalog, {
    'tables/z/z.json': [id],
    ...Object.fromEntries(files.filter(([, content]) => content !== undefined)),
  });
}

it('gives the verdicts of a comparison that fetches every file, and those of two folders', () => {
  const root = repository({});
  const [old, catalog] = [`${scratch()}/schemas`, `${root}/schemas`];
  const brief = (found) =>
    found
      .map(({ table, rule, column, approved, downstream }) =>
        // A stray file goes by its path.
        JSON.stringify([table.replace(/.*\//, ''), rule, column, approved, downstream]),
      )
      .sort();
  const seen = new Set<string>();
  fc.assert(
    fc.property(fc.noBias(changes), (change) => {
      lay(old, change, 0);
      lay(catalog, change, 0);
      commit(root);
      lay(catalog, change, 1);
      vi.mocked(holdsBlob).mockReturnValue(false);
      const inFull = diffWithBase('main', [], catalog);
      vi.mocked(holdsBlob).mockReset();

      expect(diffWithBase('main', [], catalog)).toEqual(inFull);
      expect(brief(diffPaths(old, catalog))).toEqual(brief(inFull));
      for (const { rule } of inFull) seen.add(rule);
    }),
    { seed: 20, numRuns: 20 },
  );
  expect([...seen]).toEqual(
    expect.arrayContaining(['table-moved', 'view-not-judged', 'invalid-file', 'not-judged']),
  );
});

const [T, OTHER] = ['schemas/tables/d/t.json', 'schemas/tables/d/other.json'];
const rulesIn = (root: string) =>
  diffWithBase('main', [], `${root}/schemas`).map(({ rule }) => rule);

it.each(['sha1', 'sha256'])('neither fetches nor parses an unchanged file, with %s', (format) => {
  const root = scratch();
  git(root, 'init', '--quiet', '--initial-branch', 'main', '--object-format', format);
  commit(root, { [T]: [id, name], [OTHER]: [{ ...id, name: 'untouched' }] });
  writeFiles(root, { [T]: [id] });
  const runs = vi.spyOn(Repository.prototype, 'must');
  expect(rulesIn(root)).toEqual(['column-removed']);
  expect(runs.mock.calls.flatMap(([, input]) => input?.match(/\w+\.json/g) ?? [])).toEqual([
    't.json',
  ]);
  expect(vi.mocked(parseIfFaultless).mock.calls.join()).not.toContain('untouched');
});

it.each<[string, (root: string) => unknown]>([
  ['--assume-unchanged', (root) => git(root, 'update-index', '--assume-unchanged', T)],
  ['--skip-worktree', (root) => git(root, 'update-index', '--skip-worktree', T)],
  [
    'a filter',
    (root) => {
      writeFiles(root, { '.git/info/attributes': '*.json filter=undo' });
      git(root, 'config', 'filter.undo.clean', 'sed s/nick/name/');
    },
  ],
])('sees an edit that %s hides from git', (_, hide) => {
  const root = repository({ [T]: [id, name] });
  hide(root);
  writeFiles(root, { [T]: [id, { ...name, name: 'nick' }] });
  expect(git(root, 'diff', '--name-only', 'main')).toBe('');
  expect(rulesIn(root)).toEqual(['column-renamed', 'column-added']);
});

it('follows a link that has not changed to a file that has', () => {
  const root = repository({ 'shared.json': [id, name], [OTHER]: [id] });
  symlinkSync('../../../shared.json', `${root}/${T}`);
  commit(root);
  writeFiles(root, { 'shared.json': [id] });
  expect(rulesIn(root)).toEqual(['column-removed']);
});

it('finds no change in other line ends, and still refuses a file that cannot be read', () => {
  const root = repository({ [T]: [id, name], [OTHER]: undecodable });
  writeFiles(root, { [T]: readFileSync(`${root}/${T}`, 'utf8').replaceAll('\n', '\r\n') });
  expect(rulesIn(root)).toEqual(['invalid-file', 'not-judged']);
});

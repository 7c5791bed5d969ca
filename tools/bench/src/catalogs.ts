import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { HEADRACE, type Result, sideBySide, timeOnce, timesAsLong } from './measure';
import { stackGuardBenchmarks } from './stack-guard';

const TYPES = ['STRING', 'INTEGER', 'FLOAT', 'DATE', 'TIMESTAMP', 'BOOLEAN', 'NUMERIC'];
const COLUMNS = 500;

/** No two tables are alike, or git would store them as one. */
function writeTable(catalog: string, table: number, columns: number): void {
  const fields = Array.from({ length: columns }, (_, n) => ({
    name: `column_${n}`,
    type: TYPES[n % TYPES.length],
    mode: 'NULLABLE',
    description: n ? `What column ${n} holds.` : `The key of table ${table}.`,
  }));
  const folder = join(catalog, `tables/set_${table % 10}`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `table_${table}.json`), JSON.stringify(fields, null, 2));
}

export function writeCatalog(folder: string, tables: number, columns: number): string {
  for (let table = 0; table < tables; table++) writeTable(folder, table, columns);
  return folder;
}

const GIT_SETTINGS = ['user.name=Bench', 'user.email=bench@example.com', 'commit.gpgsign=false'];

export const gitIn =
  (cwd: string) =>
  (...args: string[]): unknown =>
    execFileSync('git', [...GIT_SETTINGS.flatMap((each) => ['-c', each]), ...args], { cwd });

/** A pull request that adds a column to one table. Gives the arguments of both forms of `schema diff`. */
function pullRequest(folder: string, tables: number): { base: string[]; folders: string[] } {
  const old = writeCatalog(join(folder, 'old/schemas'), tables, COLUMNS);
  const catalog = writeCatalog(join(folder, 'repository/schemas'), tables, COLUMNS);
  const git = gitIn(dirname(catalog));
  git('init', '--quiet', '--initial-branch', 'main');
  git('add', '--all');
  git('commit', '--quiet', '--message', 'Add the tables');
  git('switch', '--quiet', '--create', 'change');
  writeTable(catalog, 77, COLUMNS + 1);
  git('commit', '--quiet', '--all', '--message', 'Add a column');
  // Packed, as a clone is.
  git('gc', '--quiet');
  return { base: ['--base', 'main', '--schemas', catalog], folders: [old, catalog] };
}

/** Fails unless the diff finds the added column, and nothing else. */
function checkedDiff(args: string[]): () => number {
  const command = [...HEADRACE, 'schema', 'diff', ...args, '--format', 'json'];
  const output = execFileSync(command[0]!, command.slice(1), { encoding: 'utf8' });
  const { changes } = JSON.parse(output) as { changes: Record<string, unknown>[] };
  deepStrictEqual(
    changes.map(({ table, rule, column }) => [table, rule, column]),
    [['set_7.table_77', 'column-added', `column_${COLUMNS}`]],
  );
  return () => timeOnce(command);
}

/** The verdict on a pull request should cost what it changes, not what the catalog holds. */
function diffBenchmarks(folder: string): Result[] {
  const [large, small] = [1000, 100].map((tables) =>
    pullRequest(join(folder, `change-${tables}`), tables),
  );
  const forms = [
    ['base', 'schema diff --base'],
    ['folders', 'schema diff OLD NEW'],
  ] as const;
  return forms.map(([form, name]) =>
    timesAsLong(
      `${name}, one changed: 1,000 tables of ${COLUMNS} columns against 100`,
      ...sideBySide(7, checkedDiff(large![form]), checkedDiff(small![form])),
      { atMost: 2 },
    ),
  );
}

/** Ten times the tables should take at most ten times as long. */
export function catalogBenchmarks(folder: string): Result[] {
  const sizes = [1000, 100].map((tables) => ({
    before: writeCatalog(join(folder, `before-${tables}`), tables, COLUMNS - 1),
    after: writeCatalog(join(folder, `after-${tables}`), tables, COLUMNS),
  }));
  const growth = (name: string, time: (size: (typeof sizes)[0]) => number): Result => {
    const [large, small] = sideBySide(
      1,
      () => time(sizes[0]!),
      () => time(sizes[1]!),
    );
    return timesAsLong(`${name}: 1,000 tables of ${COLUMNS} columns against 100`, large, small);
  };
  return [
    growth('schema check', ({ after }) => timeOnce([...HEADRACE, 'schema', 'check', after])),
    growth('schema diff, all changed', ({ before, after }) =>
      timeOnce([...HEADRACE, 'schema', 'diff', before, after]),
    ),
    ...diffBenchmarks(folder),
    growth('synth of three stacks', ({ after }) =>
      timeOnce([process.execPath, '--import', 'tsx', 'infra/src/main.ts'], {
        HEADRACE_SCHEMAS: after,
        CDKTF_OUTDIR: join(folder, 'cdktf.out'),
      }),
    ),
    ...stackGuardBenchmarks(folder, sizes[0]!),
  ];
}

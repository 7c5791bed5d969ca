import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  headrace,
  queryRows,
  scratch,
  startHeadrace,
  workspaceRoot,
  writeFiles,
} from '@headrace/test-support';
import { HEADER } from './support/address-pairs';
import { digestsOf, staged } from './support/warehouse';

const RUN = ['run', 'address-match', '--input-csv'];
const BOTH_TABLES =
  'SELECT source_address AS text FROM address_match.results UNION ALL SELECT line FROM address_match.errors';
const BEFORE = [{ text: '1 elm street' }, { text: 'bad' }];

async function loaded(files = {}) {
  const cwd = scratch({ 'first.csv': `${HEADER}1 Elm St;A;1 Elm;B\nbad\n`, ...files });
  expect(await headrace([...RUN, 'first.csv'], { cwd })).toMatchObject({ status: 0, stderr: '' });
  return cwd;
}

it('replaces both tables on a rerun, and empties them for a file with only a header', async () => {
  const cwd = await loaded({ 'header.csv': HEADER });
  const { stdout } = await headrace([...RUN, 'first.csv', '--json'], { cwd });
  expect(JSON.parse(stdout)).toMatchObject({
    input_records: 2,
    correct_records: 1,
    wrong_records: 1,
  });
  expect(await queryRows(cwd, BOTH_TABLES)).toEqual(BEFORE);
  expect((await headrace([...RUN, 'header.csv'], { cwd })).status).toBe(0);
  expect(await queryRows(cwd, BOTH_TABLES)).toEqual([]);
});

it('names the cause of each failure, and leaves the tables alone', async () => {
  const cwd = await loaded({
    'zero.csv': '',
    'three.csv': 'source_address;source_city;target_address\na;b;c\n',
    'bad.csv': `${HEADER}x\ny\n`,
    'half.csv': `${HEADER}a;b;c;d\ny\n`,
    'words.txt': 'st=street\nrd road\n',
  });
  const failures: [string[], string][] = [
    [['none.csv'], 'none.csv: there is no such file'],
    [['*.tsv'], 'No file matches *.tsv'],
    [['zero.csv'], 'zero.csv is empty (0 bytes)'],
    [['three.csv'], 'missing the column target_city'],
    [['half.csv', '--abbreviations', 'words.txt'], 'words.txt, line 2: "rd road" has no "="'],
    [['bad.csv'], 'Every row was rejected'],
    [['half.csv', '--max-rejected', '49.9'], 'more than --max-rejected 49.9'],
  ];
  for (const [flags, cause] of failures) {
    const outcome = await headrace([...RUN, ...flags], { cwd });
    expect(outcome).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining(cause) });
    expect(outcome.stderr).not.toMatch(/^\s+at /m);
  }
  expect(await queryRows(cwd, BOTH_TABLES)).toEqual(BEFORE);
  expect(staged(cwd)).toEqual([]);
});

it('refuses a warehouse that another program has open', async () => {
  const cwd = await loaded();
  const hold = `require('@duckdb/node-api').DuckDBInstance.create(process.argv[1]).then((db) => { console.log('open'); process.stdin.on('end', () => db.closeSync()).resume(); })`;
  const holder = spawn(process.execPath, ['-e', hold, `${cwd}/.headrace/warehouse.duckdb`], {
    cwd: workspaceRoot,
  });
  onTestFinished(() => void holder.kill());
  await once(holder.stdout, 'data');
  expect(await headrace([...RUN, 'first.csv'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is in use by another program'),
  });
});

describe.skipIf(process.platform === 'win32')('a large run', () => {
  it.each([
    ['while it writes shards', 200, 2000],
    ['while it commits', 20_000, 120_000],
  ])('leaves the tables whole when the disk fills %s', async (_, blocks, count) => {
    // Random text makes the warehouse larger than any one shard.
    const noise = (n: number) =>
      createHash('shake128', { outputLength: 150 }).update(`${n}`).digest('base64');
    const rows = Array.from({ length: count }, (_, n) => `${noise(n)};a;${noise(-n)};b\n`);
    const cwd = await loaded({ 'large.csv': HEADER + rows.join('') });
    const through = ['sh', '-c', `ulimit -f ${blocks}; exec "$@"`, 'sh'];
    const { status, stderr } = await headrace([...RUN, 'large.csv'], { cwd, through });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: .*the disk/)]);
    expect(await queryRows(cwd, BOTH_TABLES)).toEqual(BEFORE);
  });

  it.each([
    ['SIGINT', 130],
    ['SIGKILL', null],
  ] as const)(
    'leaves the tables whole after %s, and the next run clears up',
    async (signal, status) => {
      const cwd = await loaded();
      writeFiles(cwd, {
        'large.csv': HEADER + '1 Mill Rd;Troy;7 Mill Road;Tory\n'.repeat(2_000_000),
      });
      const { child, outcome } = startHeadrace([...RUN, 'large.csv'], { cwd });
      await vi.waitUntil(() => staged(cwd).length > 1, { timeout: 60_000, interval: 5 });
      child.kill(signal);
      expect((await outcome).status).toBe(status);
      expect(await queryRows(cwd, BOTH_TABLES)).toEqual(BEFORE);
      expect((await headrace([...RUN, 'first.csv'], { cwd })).status).toBe(0);
      expect(staged(cwd)).toEqual([]);
    },
  );
});

it('gives the same outcome with one thread as with four, and reports a thread’s error plainly', async () => {
  const file = (n: number) =>
    HEADER +
    Array.from({ length: 20_000 }, (_, row) =>
      row % 999 ? `${row} Elm St;Town ${row % 7};${n} Elm;Troy\n` : 'bad\n',
    ).join('');
  const cwd = scratch(
    Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`${n}.csv`, file(n)])),
  );
  const run = (threads: number) =>
    headrace(
      [
        ...RUN,
        '*.csv',
        '--json',
        '--cities-bq-table',
        'address_match.cities',
        '--num-workers',
        `${threads}`,
      ],
      { cwd },
    );
  const tables = ['results', 'errors', 'cities'].map((table) => `address_match.${table}`);
  const alone = [await run(1), await digestsOf(cwd, tables)];
  expect(JSON.parse(alone[0].stdout).input_records).toBe(400_000);
  rmSync(`${cwd}/.headrace`, { recursive: true });
  expect([await run(4), await digestsOf(cwd, tables)]).toEqual(alone);

  writeFiles(cwd, { '9.csv': `${file(9)}target_city;source_city;target_address;source_address\n` });
  expect(await run(4)).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^error: 9\.csv, line 20002: the header comes again.*\n$/),
  });
});

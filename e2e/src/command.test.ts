import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { headrace, queryRows, scratch, workspaceRoot, writeFiles } from '@headrace/test-support';

const INPUT = `${workspaceRoot}/examples/address-pairs.csv`;
const RUN = ['run', 'address-match'];

it.each([[[]], [['run']], [RUN], [['query']], [['schema']], [['schema', 'types']]])(
  'has help with examples for %j',
  async (words) => {
    expect(await headrace([...words, '--help'], { cwd: scratch() })).toEqual({
      status: 0,
      stderr: '',
      stdout: expect.stringContaining('Examples:\n  headrace'),
    });
  },
);

it.each([
  [[...RUN, '--input-cvs', 'x'], 'Did you mean --input-csv?'],
  [[...RUN, '--flink-mastr', 'x'], 'Did you mean --flink-master?'],
  [['run', 'adress-match'], 'Did you mean address-match?'],
  [RUN, '--input-csv is missing'],
  [[...RUN, '--input-csv', 'a.csv', 'b.csv'], 'put the glob in quotes'],
  [[...RUN, '--input-csv', 'a.csv', '--input-csv', 'b.csv'], '--input-csv is given twice'],
  [[...RUN, '--input-csv', '--json'], '--input-csv needs a value'],
  [[...RUN, '--input_csv=x', '--max-rejected', 'ten'], 'must be a percentage'],
  [
    [...RUN, '--input-csv=x', '--errors-bq-table', 'address_match.results'],
    'Give each its own table',
  ],
  [[...RUN, '--config', 'typo.json'], 'Did you mean "warehouse"?'],
  [['query', 'SELECT 1', '--format', 'xml'], 'must be table, csv, json or raw'],
])('exits 2 for %j', async (args, message) => {
  const cwd = scratch({ 'typo.json': { warehose: 'x' } });
  expect(await headrace(args, { cwd })).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

it('prefers a flag to a variable, that to .env, and that to the config file', async () => {
  const config = JSON.stringify({
    $schema: 'config.json',
    inputCsv: INPUT,
    warehouse: 'config.db',
  });
  const cwd = scratch({ 'c.json': Buffer.from(`\ufeff${config}\r\n`, 'utf16le') });
  const creates = async (file: string, flags: string[], env = {}) => {
    await headrace([...RUN, '--config', 'c.json', ...flags], { cwd, env });
    expect(existsSync(`${cwd}/${file}`)).toBe(true);
  };
  await creates('config.db', []);
  writeFiles(cwd, {
    '.env': Buffer.from('\r\n# caf\xe9\rHEADRACE_WAREHOUSE=d\xe9.db\r', 'latin1'),
  });
  await creates('dé.db', []);
  await creates('variable.db', [], { HEADRACE_WAREHOUSE: 'variable.db' });
  await creates('flag.db', ['--warehouse', 'flag.db'], { HEADRACE_WAREHOUSE: 'variable.db' });
});

it('finds .env from a subfolder, where its paths still mean the same', async () => {
  const cwd = scratch({
    'schemas/tables/d/t.json': [{ name: 'n', type: 'INTEGER' }],
    '.env': 'HEADRACE_WRITE=append\nHEADRACE_CONFIG=c.json\nHEADRACE_INPUT_CSV=in/*.csv\n',
    'c.json': { warehouse: 'w.duckdb' },
    'in/a.csv': 'n\n1',
    'deep/er/b.csv': 'n\n2',
  });
  const load = (folder: string) =>
    headrace(['run', 'csv-load', '--table', 'd.t'], { cwd: `${cwd}/${folder}` });
  await load('.');
  await load('deep/er');
  writeFiles(cwd, { 'deep/er/.env': 'HEADRACE_INPUT_CSV=b.csv' });
  await load('deep/er');
  expect(await queryRows(`${cwd}/deep`, 'FROM d.t ORDER BY n')).toEqual([
    { n: 1 },
    { n: 1 },
    { n: 2 },
  ]);
});

it('explains a query on a warehouse that is not there', async () => {
  expect(await headrace(['query', 'SELECT 1'], { cwd: scratch() })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('There is no warehouse'),
  });
});

it('lists a pipeline’s own flags first, and the runners’ only when asked', async () => {
  const help = async (flag: string) => (await headrace([...RUN, flag], { cwd: scratch() })).stdout;
  const headings = (text: string) => text.match(/^.*(?=:$)/gm);
  const short = await help('--help');
  expect(short).toMatch(/Flags of address-match:\n {2}--input-csv[^]*--runner[^]*--help-all/);
  expect(headings(short)).toEqual(['Flags of address-match', 'Options', 'Examples']);
  expect(headings(await help('--help-all'))).toEqual([
    ...['Flags of address-match', 'Options'],
    ...['Google Cloud', 'Workers', 'Flink', 'Dataflow', 'Examples'],
  ]);
});

import { expect, it } from 'vitest';
import { headrace, scratch, workspaceRoot } from '@headrace/test-support';

const NUMBERS = { 'schemas/tables/d/t.json': [{ name: 'n', type: 'INTEGER' }] };
const LOAD = ['run', 'csv-load', '--table', 'd.t', '--input-csv'];

it('says what became of each table’s rows, and warns when most are gone', async () => {
  const cwd = scratch({ ...NUMBERS, four: 'n\n1\n2\n3\n4\nx\ny\nz', two: 'n\n1\n2', one: 'n\n1' });
  const load = (...args: string[]) => headrace([...LOAD, ...args], { cwd });
  expect(JSON.parse((await load('four', '--json')).stdout).tables[0]).toEqual({
    table: 'd.t',
    rows: 4,
    write: 'replace',
    rows_before: 0,
    rows_replaced: 0,
  });
  expect(await load('two')).toMatchObject({
    stderr: '',
    stdout: expect.stringContaining(
      '  d.t              2 rows, which replaced the 4 that it had\n  csv_load.errors  0 rows, which replaced the 3 that it had for d.t\n',
    ),
  });
  expect((await load('one', '--write', 'append')).stdout).toContain(
    '1 row, added to the 2 that it had',
  );
  expect((await load('one')).stderr).toMatch(
    /^warning: d.t shrank by more than half: its 3 rows gave way to 1\./,
  );
});

it('warns of a table that has no file, but nearly the name of one that has', async () => {
  const input = `${workspaceRoot}/examples/address-pairs.csv`;
  const into = async (table: string) =>
    (
      await headrace(['run', 'address-match', '--input-csv', input, '--results-bq-table', table], {
        cwd: scratch(),
      })
    ).stderr;
  expect(await into('address_match.result')).toBe(
    'warning: address_match.result has no schema file, so it is taken for a table of its own. Did you mean "address_match.results"?\n',
  );
  expect(await into('address_match.trial')).toBe('');
});

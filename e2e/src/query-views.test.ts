import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { headrace, queryRows, scratch, startHeadrace, writeFiles } from '@headrace/test-support';

const TYPES = {
  id: ['INTEGER', '9223372036854775807'],
  price: ['NUMERIC', '-99999999999999999999999999999.999999999'],
  big: ['BIGNUMERIC', '0.00000000000000000000000000000000000001'],
  ratio: ['FLOAT', 'NaN'],
  at_time: ['TIMESTAMP', '0001-01-01T00:00:00.000001Z'],
  clock: ['TIME', '23:59:59.999999'],
  local_time: ['DATETIME', '9999-12-31T23:59:59.5'],
  data: ['BYTES', 'AP8='],
  body: ['JSON', { a: [1, null] }],
  length: ['INTERVAL', '-1-2 3 -4:5:6.000007'],
  span: ['RANGE', '[2026-01-01, UNBOUNDED)', { rangeElementType: { type: 'DATE' } }],
  items: ['RECORD', [{ n: 1 }, {}], { mode: 'REPEATED', fields: [{ name: 'n', type: 'INTEGER' }] }],
} as Record<string, [string, unknown, object?]>;
const fields = Object.entries(TYPES).map(([name, [type, , more]]) => ({ name, type, ...more }));
const row = Object.fromEntries(Object.entries(TYPES).map(([name, [, value]]) => [name, value]));
const NUMBERS = 'UNNEST(GENERATE_ARRAY(1, 5000))';

describe('a local query', { timeout: 180_000 }, () => {
  it('reads a view just as it does a table, and changes no byte of the warehouse', async () => {
    const cwd = scratch({
      'schemas/tables/d/t.json': fields,
      'schemas/views/d/v.sql': 'SELECT * FROM d.t',
      'schemas/views/e/Over.sql': 'SELECT id FROM d.v',
      'rows.jsonl': `${JSON.stringify(row)}\n{"id": 1}\n`,
    });
    const loaded = await headrace(['run', 'json-load', '--input-json=rows.jsonl', '--table=d.t'], {
      cwd,
    });
    expect(loaded.status, loaded.stderr).toBe(0);
    const stored = () => readFileSync(`${cwd}/.headrace/warehouse.duckdb`);
    const before = stored();
    const printed = (from, format) =>
      headrace(['query', `SELECT * FROM ${from} ORDER BY id`, '--format', format], { cwd });
    for (const format of ['json', 'csv']) {
      const table = await printed('d.t', format);
      expect(table.stdout).toContain('9223372036854775807');
      expect(await printed('d.v', format)).toEqual(table);
    }
    expect(
      await queryRows(
        cwd,
        'SELECT count(*) AS n FROM "e" . over JOIN d.t USING (id) JOIN D.V USING (id)',
      ),
    ).toEqual([{ n: 2 }]);
    expect(await headrace(['query', 'DELETE FROM d.v'], { cwd })).toMatchObject({ status: 1 });
    expect(stored().equals(before)).toBe(true);
  });

  it('names a table that was never loaded, and refuses one that is too long', async () => {
    const cwd = scratch({
      'schemas/tables/d/t.json': [{ name: 'id', type: 'INTEGER' }],
      'schemas/views/d/v.sql': 'SELECT COUNT(*) AS n FROM d.t',
      'schemas/views/d/one.sql': 'SELECT 1 AS n',
      'rows.csv': `id\n${'1\n'.repeat(100_001)}`,
    });
    const failure = async () => (await headrace(['query', 'FROM d.v'], { cwd })).stderr;
    expect(await queryRows(cwd, "FROM d.one WHERE 'd.v' > '' -- d.v")).toEqual([{ n: 1 }]);
    expect(await failure()).toContain('no table d.t. Load it with');
    await headrace(['run', 'csv-load', '--input-csv=rows.csv', '--table=d.t'], { cwd });
    expect(await failure()).toContain(
      'reads 100,001 rows from d.t. Locally a view may read 100,000',
    );
  });

  it('ends at Ctrl-C', async () => {
    const cwd = scratch({
      'schemas/views/d/v.sql': `SELECT COUNTIF(a + b = c) AS n FROM ${NUMBERS} a, ${NUMBERS} b, ${NUMBERS} c`,
    });
    const { child, outcome } = startHeadrace(['query', 'FROM d.v'], { cwd });
    // At any moment it must end, by itself or by the signal. By then it is most likely in the join.
    await setTimeout(5000);
    child.kill('SIGINT');
    const { status, stdout } = await outcome;
    expect([
      [130, ''],
      [null, ''],
    ]).toContainEqual([status, stdout]);
  });
});

it('a view’s types go stale when a table under it changes', { timeout: 120_000 }, async () => {
  const table = (type) => ({ 'schemas/tables/d/t.json': [{ name: 'id', type }] });
  const cwd = scratch({
    ...table('INTEGER'),
    'schemas/views/d/v.sql': 'SELECT * FROM d.t',
    'schemas/pipelines/p.json': {
      description: 'Reads.',
      parameters: { rows: { type: 'table', role: 'input', default: 'd.v', help: 'Rows.' } },
    },
    'apps/p/src/main.ts': '',
  });
  expect(await headrace(['schema', 'types'], { cwd })).toMatchObject({ status: 0, stderr: '' });
  expect(readFileSync(`${cwd}/apps/p/src/schema.generated.ts`, 'utf8')).toMatch(
    /interface DVRecord {[^}]*id: bigint \| null;/,
  );
  writeFiles(cwd, table('STRING'));
  expect((await headrace(['schema', 'types', '--check'], { cwd })).stderr).toContain('out of date');
});

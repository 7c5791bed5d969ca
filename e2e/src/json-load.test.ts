import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { headrace, queryRows, scratch, workspaceRoot, writeFiles } from '@headrace/test-support';

const load = (cwd: string, file: string, table: string) =>
  headrace(['run', 'json-load', '--input-json', file, '--table', table, '--max-rejected=0'], {
    cwd,
  });

it('infers a table from the example, and loads it', async () => {
  const cwd = scratch({ 'e.jsonl': readFileSync(`${workspaceRoot}/examples/events.jsonl`) });
  const inferred = await headrace(['schema', 'infer', 'e.jsonl', 'shop.events'], { cwd });
  expect(inferred.stdout).toMatch(/JSON lines[^]*items +REPEATED RECORD[^]*items.price +NUMERIC/);
  expect(await load(cwd, 'e.jsonl', 'shop.events')).toMatchObject({ status: 0, stderr: '' });
  expect(await queryRows(cwd, 'FROM shop.events WHERE id > 3')).toEqual([
    {
      id: '9007199254740993',
      at: '2025-01-31T13:45:30Z',
      user: { name: 'Zoë', country: 'DE' },
      items: [{ sku: 'A-1', price: '1249.9' }],
      tags: ['new', 'gift'],
    },
  ]);
});

it('loads every type as BigQuery exports it, and again as query prints it', async () => {
  const values = {
    INTEGER: ['"-9223372036854775808"', '"123"'],
    FLOAT: ['1.5e+300', '"-Infinity"'],
    NUMERIC: ['"1.234"', '"99999999999999999999999999999.999999999"'],
    BIGNUMERIC: ['"0.12345678901234567890123456789012345678"', '"-100.125"'],
    BOOLEAN: ['true', 'false'],
    STRING: ['"\\u003ca\\u003e\\n"', '""'],
    BYTES: ['"AP8="', '""'],
    DATE: ['"0001-01-01"', '"2024-02-29"'],
    TIME: ['"13:45:30.123456"', '"00:00:00"'],
    DATETIME: ['"2025-01-31T13:45:30.25"', '"2025-01-31 13:45:30"'],
    TIMESTAMP: ['"2025-01-31 13:45:30.123456 UTC"', '"9999-12-31 23:59:59 UTC"'],
    GEOGRAPHY: ['"POINT(1 2)"', '"LINESTRING(0 0, 1 1)"'],
    INTERVAL: ['"1-6 15 12:30:0"', '"0-0 0 0:0:1"'],
    JSON: ['{"n":12345678901234567890.10}', '"5"'],
    RANGE: ['{"start":"2025-01-01","end":"2025-02-01"}', '{"start":"2025-01-01"}'],
  };
  const scalars = Object.keys(values).map((type) => ({
    name: `a_${type}`,
    type,
    ...(type === 'RANGE' && { rangeElementType: { type: 'DATE' } }),
  }));
  const fields = [...scalars, { name: 'list', type: 'RECORD', mode: 'REPEATED', fields: scalars }];
  const members = (at: number) =>
    Object.entries(values).map(([type, texts]) => `"a_${type}":${texts[at]}`);
  const cwd = scratch({
    'schemas/tables/d/a.json': fields,
    'schemas/tables/d/b.json': fields,
    'export.json': `{${members(0)},"list":[{${members(1)}},{${members(0)}}]}\n{${members(1)}}\n{}\n`,
  });
  expect(await load(cwd, 'export.json', 'd.a')).toMatchObject({ status: 0, stderr: '' });
  const print = async (table: string) =>
    (await headrace(['query', `FROM ${table} ORDER BY 1`, '--format', 'json'], { cwd })).stdout;
  const printed = await print('d.a');
  expect(JSON.parse(printed)[0]).toMatchObject({
    a_INTEGER: '-9223372036854775808',
    a_NUMERIC: '1.234',
    a_JSON: values.JSON[0],
    list: [{ a_JSON: '"5"' }, { a_JSON: values.JSON[0] }],
  });

  writeFiles(cwd, { 'printed.json': printed });
  expect(await load(cwd, 'printed.json', 'd.b')).toMatchObject({ status: 0 });
  expect(await print('d.b')).toBe(printed);
});

import { describe, expect, it } from 'vitest';
import type { Field } from '@headrace/catalog';
import { inferFields } from '@headrace/formats';
import type { Job } from '@headrace/runtime';
import { testPipeline } from '@headrace/runtime/testing';
import { scratch } from '@headrace/test-support';
import { summarise } from '../load/summarise';
import { extractRows } from './extract-rows';

const field = (type: Field['type'], more: Partial<Field> = {}): Field => ({
  name: 'v',
  type,
  mode: 'NULLABLE',
  ...more,
});
const RECORD = field('RECORD', {
  fields: [
    field('INTEGER', { name: 'id', mode: 'REQUIRED' }),
    field('NUMERIC', { name: 'xs', mode: 'REPEATED' }),
  ],
});

describe('extractRows', () => {
  async function extract(fields: Field[], files: Record<string, string | Buffer>, parameters = {}) {
    const job = { workingFolder: scratch(files) } as Job;
    const { records, errors, receipts } = await testPipeline((_, root) =>
      extractRows(root, { job, pattern: '*', parameters, fields }),
    );
    return {
      rows: records.flat().map((row) => ({ ...row })),
      warnings: summarise([], receipts).warnings,
      errors: errors.flat().map(({ error }) => error),
    };
  }
  const values = async (column: Field, text: string, parameters = {}) =>
    (await extract([column], { f: text }, parameters)).rows.map(({ v }) => v);

  it('refuses a header that a column had before it was renamed', async () => {
    const fields = [field('STRING'), field('STRING', { name: 'pc', was: [{ name: 'zip' }] })];
    for (const f of ['v,Zip\n1,x', 'Zip\nx'])
      await expect(extract(fields, { f })).rejects.toThrow(
        'line 1: the file has "Zip" and lacks "pc"',
      );
    expect((await extract(fields, { f: 'v,zip,pc\n1,x,y' })).rows).toEqual([{ v: '1', pc: 'y' }]);
  });

  it('lets any value of a column settle it, in each file for itself', async () => {
    const { rows } = await extract([field('DATE')], {
      a: 'v\n03/04/2025\n31/01/2025',
      b: 'v\n03/04/2025\n01/31/2025',
    });
    expect(rows.map(({ v }) => v)).toEqual([
      '2025-04-03',
      '2025-01-31',
      '2025-03-04',
      '2025-01-31',
    ]);
    expect(await values(field('FLOAT'), 'v\n1,234\n2,5')).toEqual([1.234, 2.5]);
    expect(await values(field('FLOAT'), 'v\n1,234\n2.5')).toEqual([1234, 2.5]);
    expect(await values(field('FLOAT'), 'v,w\n1.234,x')).toEqual([1.234]);
  });

  it.each<[Field, string, RegExp]>([
    [
      field('DATE'),
      'v\n04/04/2025\n03/04/2025',
      /f, line 3: "03\/04\/2025" in column v is ambiguous.* --date-order/,
    ],
    [field('DATE'), 'v\n31/01/2025\n01/31/2025\n03/04/2025', /values of both kinds/],
    [field('FLOAT'), 'v\n1.234\n1,234', /line 3: "1,234" .* --decimal/],
    [field('FLOAT'), 'v;w\n1.234;x', /"1.234" .* --decimal/],
    [field('INTEGER'), 'v\n1,000\n2,5', /"1,000" .* --decimal/],
    [field('INTEGER'), 'v\n1.000', /"1.000" .* --decimal/],
  ])('never guesses', async (column, text, message) => {
    await expect(values(column, text)).rejects.toThrow(message);
  });

  const columns = (...types: Field['type'][]) =>
    types.map((type, index) => field(type, { name: 'abc'[index] }));

  it('lets columns settle each other, unless they disagree', async () => {
    const rows = async (fields: Field[], f: string) => (await extract(fields, { f })).rows;
    expect(await rows(columns('DATE', 'DATETIME'), 'a,b\n1/30/2022,2/3/2022 9:00')).toEqual([
      { a: '2022-01-30', b: '2022-02-03T09:00:00' },
    ]);
    expect(await rows(columns('FLOAT', 'FLOAT', 'INTEGER'), 'a;b;c\n0,5;7,125;4.000')).toEqual([
      { a: 0.5, b: 7.125, c: 4000n },
    ]);
    await expect(
      rows(columns('DATE', 'DATE', 'DATE'), 'a,b,c\n1/30/2022,30/1/2022,2/3/2022'),
    ).rejects.toThrow('the other columns disagree');
    await expect(rows(columns('FLOAT', 'INTEGER'), 'a,b\n0.5,4.000')).rejects.toThrow('--decimal');
  });

  it('takes ten digits for seconds only if most of the column can be nothing else', async () => {
    expect(await values(field('TIMESTAMP'), 'v\n2021112308\n1600000000\n1600000001')).toEqual([
      '2034-01-17T12:05:08Z',
      '2020-09-13T12:26:40Z',
      '2020-09-13T12:26:41Z',
    ]);
    expect(await values(field('TIMESTAMP'), 'v\n2021112308\n2021112309\n2021112399')).toEqual([]);
  });

  it('takes no evidence from the null marker', async () => {
    expect(await values(field('FLOAT'), 'v\n-9.9\n1,5\n1,250', { nullMarker: '-9.9' })).toEqual([
      null,
      1.5,
      1.25,
    ]);
  });

  it.each<[Record<string, string | Buffer>, object, string[]]>([
    [
      { f: 'v\n40\n3.200' },
      {},
      [
        'f, line 3: "3.200" in column v, beside "40", was read as a fraction. If its point separates thousands, pass --decimal comma; if not, --decimal point.',
      ],
    ],
    [{ f: 'v\n40\n3.200' }, { decimal: 'point' }, []],
    [{ f: 'v\n40\n3.200\n0.5' }, {}, []],
    [{ f: 'v\n40.000\n3.200' }, {}, []],
    [{ f: 'v\n40\n3.215\n1e+21\n1e-7\n1.234e+30' }, {}, []],
    [{ f: 'v\n$1\n2\n-$3' }, {}, []],
    [
      { f: 'v\n£1\n£2', g: 'v\n3 €' },
      { decimal: 'point' },
      [
        'Column v mixes currencies, and only the numbers were kept: "£1" (f, line 2) and "3 €" (g, line 2). Give the currency a column of its own, or make this one a STRING.',
      ],
    ],
    [
      { f: Buffer.from('v\n£1', 'latin1') },
      {},
      [
        'f is not UTF-8, so Windows-1252 was guessed, which reads "£1". If that is right, pass --encoding windows-1252. If not, name another, such as windows-1250 or macintosh.',
      ],
    ],
    [{ f: Buffer.from('v\n£1', 'latin1') }, { encoding: 'windows-1252' }, []],
  ])('warns only of what may be misread: %j %j', async (files, parameters, warnings) => {
    expect(await extract([field('FLOAT')], files, parameters)).toMatchObject({
      warnings,
      errors: [],
    });
  });

  it('reads decimals and ranges as a query prints them', async () => {
    expect(await values(RECORD, 'v\n"{""id"":1,""xs"":[""1.234""]}"')).toEqual([
      { id: 1, xs: ['1.234'] },
    ]);
    expect(
      await values(
        field('RANGE', { rangeElementType: 'DATE' }),
        'v\n"{""start"":""2022-01-30"",""end"":null}"',
      ),
    ).toEqual([{ start: '2022-01-30', end: null }]);
  });

  it('obeys the flags, and rejects what contradicts them', async () => {
    expect(
      await values(field('DATE'), 'v\n03/04/2025\n31/01/2025\n2025-01-02', { dateOrder: 'mdy' }),
    ).toEqual(['2025-03-04', '2025-01-02']);
    expect(await values(field('FLOAT'), 'v\n1.234\n1.5', { decimal: 'comma' })).toEqual([1234]);
  });

  it('names the column, the value and what was expected', async () => {
    const fields = [field('INTEGER', { name: 'n', mode: 'REQUIRED' }), RECORD];
    expect((await extract(fields, { f: 'n;v\nten;\n;{"id":1,"xs":[1,"x"]}' })).errors).toEqual([
      'Column n (INTEGER) has "ten": expected a whole number.',
      'Column n (INTEGER) is empty: expected a value, because the column is REQUIRED. Column v.xs[1] has "x": expected a number.',
    ]);
  });

  it('fills a column that the file lacks with its default, or says that it cannot', async () => {
    const withDefault = (defaultValueExpression: string) => [
      field('STRING'),
      field('DATE', { name: 'd', mode: 'REQUIRED', defaultValueExpression }),
    ];
    expect((await extract(withDefault("DATE '2025-01-31'"), { f: 'v\nx' })).rows).toEqual([
      { v: 'x', d: '2025-01-31' },
    ]);
    await expect(extract(withDefault("CURRENT_DATE('Asia/Tokyo')"), { f: 'v\nx' })).rejects.toThrow(
      'only BigQuery can work out',
    );
  });
});

it('infers columns that the same file then loads into', async () => {
  const folder = scratch({
    'a.csv': 'Orders;;\nOrder No.;unitPrice ($);Größe\n7;1,5;a, b, c, d\n8;2;\n',
  });
  const fields = await inferFields(`${folder}/a.csv`);
  expect(fields.map(({ name, type }) => `${name} ${type}`)).toEqual([
    'order_no INTEGER',
    'unit_price NUMERIC',
    'größe STRING',
  ]);
  const { records } = await testPipeline((_, root) =>
    extractRows(root, {
      job: { workingFolder: folder } as Job,
      pattern: 'a.csv',
      parameters: {},
      fields,
    }),
  );
  expect({ ...records[0][0] }).toEqual({ order_no: 7, unit_price: '1.5', größe: 'a, b, c, d' });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { planInOrder } from '../plan/plan-in-order.test-util';
import { csvPlanner } from '../csv/plan-file';
import { checkCatalog } from '@headrace/catalog';
import { storeFor } from '@headrace/io';
import { scratch, writeFiles } from '@headrace/test-support';
import { cellConverter, rowConverter } from '../cells/row-converter';
import { readSplit } from '../csv/read-split';
import { inferTable } from './infer-fields';
import { isValue } from './row-evidence';

const infer = (text: string, flags = {}) => inferTable(`${scratch({ f: text })}/f`, flags);

it.each<[string, string, object?]>([
  ['id,town\nx7,Bern,\nx8,Chur,\n', 'id STRING, town STRING'],
  ['id,n,\nx,1,\ny,2,\n', 'id STRING, n INTEGER'],
  [',town\n0,Bern\n1,Chur\n', 'column_1 INTEGER, town STRING'],
  [',town\nx,Bern\ny,Chur\n', 'column_1 STRING, town STRING'],
  ['town,\nBern,1\nChur,2\n', 'town STRING, column_2 INTEGER'],
  ['a,,,\nx,1,2,3\ny,4,5,6\n', 'a STRING, column_2 INTEGER, column_3 INTEGER, column_4 INTEGER'],
  [',0,1\n0,5,6\n1,7,8\n', 'column_1 INTEGER, _0 INTEGER, _1 INTEGER'],
  ['land,2022,2023\nFR,1,2\nDE,3,4\n', 'land STRING, _2022 INTEGER, _2023 INTEGER'],
  ['Q1,Q2\n1,2\n', 'q1 INTEGER, q2 INTEGER'],
  ['town,n\nBern,unknown\nChur,2\nZug,3\n', 'town STRING, n STRING'],
  ['Stock\nExported;2025-01-31\n\ntown;n\nBern;1\n', 'town STRING, n INTEGER'],
  ['Author;Ann;\ntown;n;m\nBern;1;2\nChur;3;4\n', 'town STRING, n INTEGER, m INTEGER'],
  ['Towns\ntown,land\nBern,CH\n', 'town STRING, land STRING'],
  ['sep=;\na;b\n1,5;2,5\n', 'a NUMERIC, b NUMERIC'],
  ['a;b\n1,5;2,5\n3,5;4,5\n', 'a NUMERIC, b NUMERIC'],
  ['who\nRoe, J\nDoe, K\n', 'who STRING'],
  ['kg\n1,5\n2,25\n', 'kg NUMERIC'],
  ['a,b\n', 'a STRING, b STRING'],
  [
    '_TABLE_x,Fee $,Fee £,%\n1,2,3,4\n',
    'table_x INTEGER, fee_dollar INTEGER, fee_pound INTEGER, percent INTEGER',
  ],
  ['x,1\ny,2\n', 'column_1 STRING, column_2 INTEGER', { noHeader: true }],
  ['a,b,c\nx\ny,1\nz,2\nw,3,4\n', 'a STRING, b INTEGER, c INTEGER', { allowJaggedRows: true }],
  ['a\tb\n"x\t1\ny"\t2\n', 'a STRING, b INTEGER', { noQuotes: true }],
  ['a^b\nx^-\ny^2\n', 'a STRING, b INTEGER', { delimiter: '^', nullMarker: '-' }],
])('infers from %j: %s', async (text, columns, flags) => {
  const { fields, warnings } = await infer(text, flags);
  expect(fields.map(({ name, type }) => `${name} ${type}`).join(', ')).toBe(columns);
  expect(warnings).toEqual([]);
});

it.each([
  ['1,2,3\n4,5,6\n', '--no-header'],
  ['Ann,1990\nBo,1985\n', '--no-header'],
  ['Ann,5\nBo,unknown\nCy,6\nDi,7\n', '--no-header'],
  ['Ann,Bern\nBo,Bern\n', '--no-header'],
  ['K1,red\nK2,blue\n', '--no-header'],
  ['Ann,2025-01-31\n', '--no-header'],
  ['7\n8\n', '--no-header'],
  ['a,b\nx,1,2\ny,3,4\n', 'line 1: the header has 2 fields, but the rows have 3'],
  ['a,b\nu,v,w\nx,y,z\n', 'line 1: the header has 2 fields, but the rows have 3'],
  ['\n\n', 'only blank lines'],
])('takes no row of %j for the header', async (text, message) => {
  await expect(infer(text)).rejects.toThrow(message);
});

it('judges by the whole file, and says what would not load', async () => {
  const early = '1,1,13/01/2025,\n'.repeat(2000);
  const { fields, warnings } = await infer(`a,b,c,\n${early}007,1.5,01/13/2025,x\n1\n`);
  expect(fields.map(({ type }) => type)).toEqual(['STRING', 'NUMERIC', 'STRING', 'STRING']);
  expect(warnings).toEqual([expect.stringMatching(/^1 row .* line 2003: .* --allow-jagged-rows/)]);
});

it('gives any header a valid table, which then takes every value', async () => {
  const folder = scratch();
  const piece = fc.oneof(
    fc.constantFrom(...'aAb_ -,;$€₹%#."İß²', '_2', 'column_2', 'euro', '_FILE_', 'e\u0301', '❤️'),
    fc.constantFrom('a', 'a', '7', 'x'.repeat(310), '\n'),
    fc.string({ unit: 'grapheme', minLength: 1, maxLength: 1 }),
  );
  const cells = fc.array(fc.string({ unit: piece, maxLength: 3 }), { minLength: 1, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(cells, fc.constantFrom(',', ';', '\t'), async (drawn, separator) => {
      // A number among empty cells is a title such as "Total,7,,", and is refused as one.
      fc.pre(!drawn.some(isValue) || drawn.every((cell) => cell.trim()));
      const header = ['key', ...drawn];
      const rows = [1, 2, 3].map((row) => header.map((_, at) => (at ? `v ${row} ${at}` : row)));
      const lines = [header.map((cell) => `"${cell.replaceAll('"', '""')}"`), ...rows];
      writeFiles(folder, { f: lines.map((line) => line.join(separator)).join('\n') });

      const { fields } = await inferTable(`${folder}/f`);
      writeFiles(folder, { 'schemas/tables/d/t.json': fields });
      const { findings } = checkCatalog(`${folder}/schemas`);
      expect(findings.filter(({ rule }) => rule !== 'awkward-column-name')).toEqual([]);

      const [file] = await storeFor(folder).match('f', folder);
      const columns = fields.map(({ name }) => ({ name, required: false }));
      const { splits } = await planInOrder(csvPlanner({ columns }), file);
      const convert = rowConverter(
        fields,
        fields.map((field) => cellConverter(field)),
      );
      const loaded = [];
      for await (const { records } of readSplit(splits[0], convert)) loaded.push(...records);
      expect(loaded.map((row) => fields.map(({ name }) => row[name]))).toEqual(rows);
    }),
    { numRuns: 150 },
  );
});

describe('the first lines', () => {
  it.each([
    'Konto;DE0212;\nZeitraum;01.01.2025;31.01.2025\n\nDay;Text;Amount\n02.01.2025;a;1,50\n15.01.2025;b;2,50',
    'Account,12345,EUR\nDay,Text,Amount\n2025-01-01,a,1.5\n2025-01-02,b,2',
  ])('may be a preamble as wide as the table: %#', async (text) => {
    expect((await infer(text)).fields.map(({ name }) => name)).toEqual(['day', 'text', 'amount']);
  });

  it.each(['ann,NA,NA', 'ann,,x', 'ann,<0.5,pending'])(
    'are data even with missing values, as in %s',
    async (first) => {
      const below = first.endsWith('x') ? 'bob,5,y\ncy,6,z' : 'bob,5,6\ncy,7,8';
      await expect(infer(`${first}\n${below}`)).rejects.toThrow('--no-header');
    },
  );

  it('may name sodium, and codes that would merge get a warning', async () => {
    const { fields, warnings } = await infer('Na,K,version\n140,4,1.1\n139,5,1.10');
    expect([fields.map(({ name }) => name), warnings]).toEqual([
      ['na', 'k', 'version'],
      [expect.stringContaining('version has "1.1" and "1.10", which load as one number')],
    ]);
  });
});

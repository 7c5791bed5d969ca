import { expect, it } from 'vitest';
import { headrace, queryRows, scratch, writeFiles } from '@headrace/test-support';

it('loads a spreadsheet export into a table that is only a schema file', async () => {
  const cwd = scratch({
    'schemas/tables/shop/orders.json': [
      { name: 'order_id', type: 'INT64', mode: 'REQUIRED' },
      { name: 'post_code', type: 'STRING' },
      { name: 'placed_on', type: 'DATE' },
      { name: 'total', type: 'NUMERIC' },
      { name: 'paid', type: 'BOOL' },
    ],
    'export.csv': Buffer.from(
      'Bestellungen Köln;;;;;\r\nOrder ID;Post Code;Placed On;Total;Paid;Notiz\r\n' +
        '9007199254740993;01067;03.04.2025;1.234,50;WAHR;\r\n2;;31.01.2025;1,234;FALSCH;x\r\ndrei;;;;;\r\n;;;;;\r\n',
      'latin1',
    ),
  });
  const { stdout, stderr } = await headrace(
    ['run', 'csv-load', '--input-csv', 'export.csv', '--table', 'shop.orders'],
    { cwd },
  );
  expect(stdout).toContain('Windows-1252, semicolon-separated, 1 title row skipped');
  expect(stderr.split('\n')).toEqual([
    'warning: Extra columns were ignored: "Notiz".',
    expect.stringMatching(/^warning: export.csv .* "Bestellungen Köln".* --encoding/),
    '',
  ]);
  expect(await queryRows(cwd, 'FROM shop.orders')).toEqual([
    {
      order_id: '9007199254740993',
      post_code: '01067',
      placed_on: '2025-04-03',
      total: '1234.5',
      paid: true,
    },
    { order_id: 2, post_code: null, placed_on: '2025-01-31', total: '1.234', paid: false },
  ]);
  expect(await queryRows(cwd, 'FROM csv_load.errors')).toEqual([
    {
      error: 'Column order_id (INTEGER) has "drei": expected a whole number.',
      line: 'drei;;;;;',
      file: 'export.csv',
      line_number: 5,
      target_table: 'shop.orders',
    },
  ]);
});

it('exports a table as CSV that loads back unchanged', async () => {
  const column = (name: string, type: string, more = {}) => ({ name, type, ...more });
  const fields = [
    column('text', 'STRING'),
    column('bytes', 'BYTES'),
    column('ratio', 'FLOAT'),
    column('price', 'NUMERIC'),
    column('at', 'TIMESTAMP'),
    column('span', 'RANGE', { rangeElementType: { type: 'DATE' } }),
    column('parts', 'RECORD', {
      mode: 'REPEATED',
      fields: [column('n', 'INTEGER'), column('j', 'JSON')],
    }),
  ];
  const cwd = scratch({
    'schemas/tables/d/a.json': fields,
    'schemas/tables/d/b.json': fields,
    'a.csv': [
      'text;bytes;ratio;price;at;span;parts',
      '=1+1;;-inf;-0.125;2026-01-31 10:00:00.5;[2026-01-01, UNBOUNDED);[{"n":9007199254740993,"j":{"a":[1]}}]',
      ';AA==;1.234;12.500;;;[{"j":"text"}]',
      '" NA,\r\n""x""";~;1e21;89;;;',
      '~;~;~;~;~;~;~',
    ].join('\n'),
  });
  const load = (name: string, ...flags: string[]) =>
    headrace(
      [
        'run',
        'csv-load',
        '--input-csv',
        `${name}.csv`,
        '--table',
        `d.${name}`,
        '--null-marker',
        '~',
        '--max-rejected',
        '0',
        ...flags,
      ],
      { cwd },
    );
  const exported = (...flags: string[]) =>
    headrace(['query', 'FROM d.a', '--format', 'csv', ...flags], { cwd });
  await load('a', '--decimal', 'point');
  writeFiles(cwd, { 'b.csv': (await exported('--exact', '--null-marker', '~')).stdout });
  expect((await load('b')).status).toBe(0);
  const original = await queryRows(cwd, 'FROM d.a');
  expect(original).toMatchObject([
    { text: '=1+1', bytes: '' },
    { text: '' },
    { bytes: null },
    { text: null },
  ]);
  expect(await queryRows(cwd, 'FROM d.b')).toEqual(original);

  expect((await exported()).stdout).toContain("'=1+1");
  expect((await exported('--exact')).stderr).toContain('pass --null-marker');
  expect((await exported('--null-marker', '89')).stderr).toContain('would read as NULL');
});

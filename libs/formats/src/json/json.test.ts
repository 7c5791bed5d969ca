import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { planInOrder } from '../plan/plan-in-order.test-util';
import { csvPlanner } from '../csv/plan-file';
import { storeFor } from '@headrace/io';
import { scratch } from '@headrace/test-support';
import { JsonFault, parseTree } from '../cells/json-tree';
import { csvOptions } from '../csv/csv-options';
import { inferTable } from '../infer/infer-fields';
import { objectConverter } from './object-converter';
import { jsonPlanner } from './plan-json';
import { readJson } from './read-json';
import { ValueScanner } from './value-scanner';

const column = (name, type, rest = {}) => ({ name, type, mode: 'NULLABLE', ...rest });
const ID = [column('id', 'INTEGER')];
const stored = async (content) => (await storeFor('f').match('f', scratch({ f: content })))[0];

async function load(
  content,
  fields = ID,
  { needed, jsonStrings, splitBytes, ...options }: Record<string, never> = {},
) {
  const { splits, dialect } = await planInOrder(
    jsonPlanner(options),
    await stored(content),
    splitBytes,
  );
  const findings = { unknown: [], currencies: [], notices: [] };
  const [rows, lines, lacks, errors] = [[], [], [], []];
  for (const split of splits) {
    const rules = { fields, chosen: {}, startedAt: '2025-01-31T00:00:00Z', needed, jsonStrings };
    const reader = objectConverter(rules, split, findings);
    for await (const batch of readJson(split, reader, { keepsSources: true })) {
      rows.push(...batch.records);
      lines.push(...batch.sources.map(({ line }) => line));
      lacks.push(...batch.sources.map((source) => source.lacks));
      errors.push(...batch.errors.map(({ row }) => [row.line_number, row.error, row.line]));
    }
  }
  return { rows, lines, lacks, errors, dialect, ...findings, splits: splits.length };
}

const ids = ({ rows }) => rows.map(({ id }) => id);
const seeded = { seed: 15, numRuns: 150 };

describe('forms', () => {
  const rows = [{ id: 1 }, { id: 2 }];
  it.each([
    ['lines', '{"id":1}\n\n{"id":2}', 'UTF-8, JSON lines', [1, 3]],
    ['lines from Windows', '\ufeff{"id":1}\r\n{"id":2}\r\n\x1a', 'UTF-8, JSON lines', [1, 2]],
    ['UTF-16', Buffer.from('\ufeff{"id":1}\n{"id":2}', 'utf16le'), 'UTF-16LE, JSON lines', [1, 2]],
    ['gzip', gzipSync(JSON.stringify(rows)), 'gzip, UTF-8, a JSON array', [1, 1]],
    ['a pretty array', JSON.stringify(rows, null, 2), 'UTF-8, a JSON array', [2, 5]],
    ['joined arrays', '[{"id":1},]\n[{"id":2}]', 'UTF-8, a JSON array', [1, 2]],
    ['pretty objects', '{\n "id": 1\n}\n{\n "id": 2\n}\n', 'UTF-8, JSON objects', [1, 4]],
    ['objects on one line', '{"id":1}{"id":2}', 'UTF-8, JSON objects', [1, 1]],
  ])('reads %s', async (_, content, dialect, lines) => {
    expect(await load(content)).toMatchObject({ rows, dialect, lines, errors: [] });
  });

  it.each([10_000, 40])(
    'names an object that wraps the rows, under a limit of %i',
    async (limit) => {
      const text = '{"data": [\n{"id":1},\n{"id":2},\n{"id":3}\n]}'.replaceAll('\n{', '\n  {');
      const { rows, errors } = await load(text, ID, { maxRecordBytes: limit });
      expect([rows, errors]).toEqual([
        [],
        [[1, expect.stringContaining("jq -c '.data[]'"), expect.any(String)]],
      ]);
    },
  );

  it.each([
    ['[{"id":1},\n{"id":2}', 'line 2: the file ends before its array does'],
    ['[{"id":1},\n{"id":', 'line 2: the object that starts here never closes'],
    ['[{"id":1},{"id":"2},{"id":3}]', 'line 1: the object that starts here never closes'],
    ['id,name\n1,a\n', 'run csv-load'],
  ])('refuses %j', async (text, message) => {
    await expect(load(text)).rejects.toThrow(message);
  });

  it('is recognised by the CSV reader, unless its lines are meant as one column', async () => {
    const plan = async (text, flags = {}) =>
      planInOrder(
        csvPlanner(csvOptions(flags, [{ name: 'id', required: true }])),
        await stored(text),
      );
    for (const text of ['{"id":1}\n{"id":2}', '[\n  {\n    "id": 1\n  }\n]'])
      await expect(plan(text)).rejects.toThrow('run json-load');
    expect((await plan('{"id":1}', { noHeader: true })).dialect).toContain('one column');
    expect((await plan('{"from":"x"}\nid\n1\n')).dialect).toContain('1 title row');
  });
});

describe('a broken record costs only itself', () => {
  const BROKEN = [
    '{"id":2',
    '{"id":"2}',
    '{"id":[2,',
    '{"id":',
    '"id":2}',
    '{"id":2}}',
    "{'id':2}",
    'null',
    '{"id":2},"x":1}',
  ];
  it.each(BROKEN)('%s', async (broken) => {
    const lines = ['{"id":1}', broken, '{"id":3}', broken];
    for (const text of [`\n${lines.join('\n')}`, `[\n${lines.join(',\n')}\n]`]) {
      const loaded = await load(text);
      expect([ids(loaded), loaded.lines]).toEqual([
        [1, 3],
        [2, 4],
      ]);
      expect(loaded.errors.map(([line]) => line)).toEqual([3, 5]);
    }
  });

  it('in a pretty array, whichever line it has lost', async () => {
    const rows = [1, 2, 3].map((id) => ({ id, list: [{ id: 9 }, { id: 9 }], last: 0 }));
    const lines = JSON.stringify(rows, null, 2).split('\n');
    const [first, end] = [lines.indexOf('  {', 2), lines.lastIndexOf('  {')];
    for (let lost = first; lost < end; lost++) {
      if (!/[[\]{}]/.test(lines[lost])) continue;
      const loaded = await load(lines.toSpliced(lost, 1).join('\n'));
      expect([ids(loaded), loaded.errors.length], `line ${lost}`).toEqual([[1, 3], 1]);
    }
  });

  it('says where, and what was expected', async () => {
    expect((await load('[{\n"id": 1,\n}]')).errors[0][1]).toBe(
      'The row is not valid JSON: it has "}" on line 3, expected a key in double quotes. Remove the comma before it.',
    );
  });
});

describe('values', () => {
  const fields = [
    column('id', 'INTEGER', { mode: 'REQUIRED' }),
    column('total', 'BIGNUMERIC'),
    column('raw', 'JSON'),
    column('state', 'STRING', { defaultValueExpression: "'new'" }),
    column('order_lines', 'RECORD', {
      mode: 'REPEATED',
      fields: [column('unit_price', 'NUMERIC')],
    }),
  ];

  it('keep their digits, and match keys as a header does', async () => {
    const { rows, unknown } = await load(
      '{"ID":9007199254740993,"total":0.12345678901234567890123,"raw":{"n": 12345678901234567890.10},"x":1,"orderLines":[{"Unit Price":"1.234","y":1},{"y":2}]}',
      fields,
    );
    expect(rows).toEqual([
      {
        id: 9007199254740993n,
        total: '0.12345678901234567890123',
        raw: '{"n": 12345678901234567890.10}',
        state: 'new',
        order_lines: [{ unit_price: '1.234' }, { unit_price: null }],
      },
    ]);
    expect(unknown.map(({ key }) => key)).toEqual(['x', 'order_lines.y']);
  });

  it.each([
    ['{"id":1,"id":2}', 'Expected the key "id" only once.'],
    ['{"id":1,"ID":2}', 'only one of the keys "id" and "ID"'],
    ['{"id":1,"raw":[{"a":1,"a":2}]}', 'expected the key "a" only once'],
    ['{"id":1,"order_lines":[{"unit_price":1,"unit_price":1}]}', 'Column order_lines[0] has'],
    ['{"id":1,"order_lines":[{},{"unit_price":true}]}', 'order_lines[1].unit_price has "true"'],
    ['{"id":NaN}', 'Put NaN and Infinity in quotes'],
    ['{"id":1 /* one */}', 'JSON has no comments'],
    ["{'id':1}", 'json.dumps'],
    ['{"id":1.5}', 'expected a whole number'],
    ['{"id":null}', 'because the column is REQUIRED'],
    ['{"total":1}', 'because the column is REQUIRED'],
    ['{"id":1,"state":{}}', 'expected a single STRING'],
    ['{"id":1,"total":"1,234"}', 'or --decimal'],
    ['{"id":1,"state":"\\ud800"}', 'both halves'],
    [`{"id":1,"raw":${'['.repeat(501)}${']'.repeat(501)}}`, 'nested at most 500 deep'],
  ])('rejects %#', async (text, message) => {
    expect((await load(text, fields)).errors).toEqual([
      [1, expect.stringContaining(message), text],
    ]);
  });

  it.each([
    ['{"raw":"[1]"}', undefined, '"[1]"', 1],
    ['{"raw":"[1]"}', 'keep', '"[1]"', 0],
    ['{"raw":"[1]"}', 'parse', '[1]', 0],
    ['{"raw":"1"}', undefined, '"1"', 0],
    ['[\n{"raw":"1"}\n]', undefined, '1', 1],
    ['[\n{"raw":"1"}\n]', 'keep', '"1"', 0],
    ['[\n{"raw":"one"}\n]', undefined, '"one"', 0],
  ])('in a JSON column: %j with --json-strings %s', async (text, jsonStrings, raw, warnings) => {
    const { rows, notices } = await load(text, [fields[2]], { jsonStrings });
    expect([rows, notices.length]).toEqual([[{ raw }], warnings]);
  });

  it('tell a merge which keys each line left out', async () => {
    const { lacks, errors } = await load('{"total":1,"raw":null}\n{"id":1}', fields.slice(0, 3), {
      needed: ['total'],
    });
    expect(lacks).toEqual([['id']]);
    expect(errors).toEqual([[2, expect.stringContaining('the merge goes by'), '{"id":1}']]);
  });
});

describe('properties', () => {
  const PIECES = [
    '{',
    '}',
    '[',
    ']',
    '"',
    '\\',
    ',',
    ':',
    '\n',
    '\r\n',
    '\r',
    '  ',
    '"id":',
    '1',
    'é😀',
    '-',
    '.5',
    'e',
    'null',
    '{"id":1}',
    '\n{"id":2},\n',
  ];
  const noise = fc.array(fc.constantFrom(...PIECES), { maxLength: 12 }).map((all) => all.join(''));

  it('the parser takes what JSON.parse takes', () => {
    const isJson = (text) => {
      try {
        return JSON.parse(text) !== undefined;
      } catch {
        return false;
      }
    };
    fc.assert(
      fc.property(fc.oneof(noise, fc.json()), (text) => {
        expect(!(parseTree(text) instanceof JsonFault)).toBe(isJson(text));
      }),
      { ...seeded, numRuns: 5000 },
    );
  });

  it('a valid array gives its values, however it is indented', () => {
    const values = fc.array(fc.dictionary(fc.string(), fc.jsonValue()));
    fc.assert(
      fc.property(values, fc.constantFrom('', '\n', ' '), (all, style) => {
        const scanner = new ValueScanner('f', { line: 1, column: 0, isInArray: false }, 1 << 20);
        const text = JSON.stringify(all, null, style === ' ' ? 2 : undefined);
        scanner.push(
          style === '\n' ? JSON.stringify(all, null, 1).replace(/^ +(?=[{\]])/gm, '') : text,
        );
        scanner.end();
        const found = [];
        for (let record; (record = scanner.next());) found.push(JSON.parse(record.text));
        expect(found).toEqual(JSON.parse(text));
      }),
      seeded,
    );
  });

  const part = fc.oneof(
    { weight: 8, arbitrary: fc.nat(60).map((n) => JSON.stringify({ id: n, é: 'é'.repeat(n) })) },
    { weight: 1, arbitrary: noise },
  );
  const file = fc
    .tuple(
      fc.array(part, { minLength: 1, maxLength: 40, size: 'max' }),
      fc.constantFrom('\n', '\r\n', '\r', ',\n', ','),
      fc.boolean(),
    )
    .map(([parts, gap, isArray]) => (isArray ? `[${parts.join(gap)}\n]` : parts.join(gap)));

  it('rows, errors and lines do not depend on the size of a split', async () => {
    let splitFiles = 0;
    await fc.assert(
      fc.asyncProperty(
        file,
        fc.integer({ min: 8, max: 400 }),
        fc.constantFrom('utf8', 'utf16le'),
        async (text, splitBytes, encoding) => {
          const outcome = (splitBytes) =>
            load(Buffer.from(`\ufeff${text}`, encoding), ID, {
              splitBytes,
              maxRecordBytes: 100,
            }).then(
              ({ rows, lines, errors, splits }) => (
                (splitFiles += Number(splits > 1)),
                { rows, lines, errors }
              ),
              ({ message }) => message,
            );
          expect(await outcome(splitBytes)).toEqual(await outcome(Infinity));
        },
      ),
      seeded,
    );
    expect(splitFiles).toBeGreaterThan(50);
  });

  it('nor on the size of a chunk', () => {
    const scan = (text, size) => {
      const scanner = new ValueScanner('f', { line: 1, column: 0, isInArray: false }, 100);
      const found = [];
      try {
        for (let at = 0; at < text.length + size; at += size) {
          if (at < text.length) scanner.push(text.slice(at, at + size));
          else scanner.end();
          for (let record; (record = scanner.next());) found.push(record);
        }
      } catch ({ message }) {
        found.push(message);
      }
      return found;
    };
    fc.assert(
      fc.property(file, fc.integer({ min: 1, max: 50 }), (text, size) => {
        expect(scan(text, size)).toEqual(scan(text, 1e6));
      }),
      { ...seeded, numRuns: 500 },
    );
  });
});

it('infers a table that takes every value', async () => {
  const text = [
    '{"orderId":1,"price":1.5,"ratio":0.30000000000000004,"big":1.00000000000000000001,"zip":"01067","on":"2025-01-31","at":"2025-01-31T10:00:00Z","user":{"ok":true},"tags":["a"],"grid":[[1]],"mixed":1,"none":null}',
    '{"order_id":9007199254740993,"price":2,"user":{"pets":[{"age":3}]},"mixed":"x"}',
  ].join('\n');
  const { fields, warnings } = await inferTable(`${scratch({ f: text })}/f`);
  expect(fields).toEqual([
    column('order_id', 'INTEGER'),
    column('price', 'NUMERIC'),
    column('ratio', 'FLOAT'),
    column('big', 'BIGNUMERIC'),
    column('zip', 'STRING'),
    column('on', 'DATE'),
    column('at', 'TIMESTAMP'),
    column('user', 'RECORD', {
      fields: [
        column('ok', 'BOOLEAN'),
        column('pets', 'RECORD', { mode: 'REPEATED', fields: [column('age', 'INTEGER')] }),
      ],
    }),
    column('tags', 'STRING', { mode: 'REPEATED' }),
    column('grid', 'JSON'),
    column('mixed', 'STRING'),
    column('none', 'STRING'),
  ]);
  expect(warnings).toEqual([
    'Column mixed has values of several kinds (number, string), so it is STRING.',
  ]);
  expect(await load(text, fields)).toMatchObject({ lines: [1, 2], errors: [], unknown: [] });
});

it('refuses a key that a column had before it was renamed', async () => {
  const fields = [...ID, column('pc', 'STRING', { was: [{ name: 'zip' }] })];
  await expect(load('{"id":1}\n{"id":2,"ZIP":"x"}', fields)).rejects.toThrow(
    'line 2: the file has "ZIP" and lacks "pc", whose "was"',
  );
  expect((await load('{"id":1,"zip":"x","pc":"y"}', fields)).rows).toEqual([{ id: 1, pc: 'y' }]);
});

import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { planInOrder } from '../plan/plan-in-order.test-util';
import { csvPlanner } from './plan-file';
import { storeFor } from '@headrace/io';
import { publicData, scratch, writeFiles } from '@headrace/test-support';
import { noticeWarnings } from '../batches/notices';
import { csvOptions, type CsvParameters } from './csv-options';
import { readSplit } from './read-split';
import { RecordScanner } from './record-scanner';

type Options = CsvParameters & { columns?: string[]; splitBytes?: number; folder?: string };

async function read(
  content: string | Buffer,
  { columns = ['a', 'b', 'c'], splitBytes, folder = scratch(), ...flags }: Options = {},
) {
  writeFiles(folder, { 'f.csv': content });
  const [file] = await storeFor(folder).match('f.csv', folder);
  const wanted = columns.map((name) => ({
    name: name.replace('?', ''),
    required: !name.endsWith('?'),
  }));
  const { splits, dialect, warnings } = await planInOrder(
    csvPlanner(csvOptions(flags, wanted)),
    file,
    splitBytes,
  );
  const [rows, lines, errors, suspects, notices] = [[], [], [], [], []];
  for (const split of splits) {
    for await (const batch of readSplit(
      split,
      (cells, line) => (lines.push(line), cells.slice(0, columns.length)),
    )) {
      rows.push(...batch.records);
      notices.push(...(batch.notices ?? []));
      if (batch.suspect) suspects.push(batch.suspect.line);
      errors.push(...batch.errors.map(({ reason, row }) => [row.line_number, reason, row.line]));
    }
  }
  warnings.push(...noticeWarnings(notices));
  return { rows, lines, errors, suspects, dialect, warnings, splits: splits.length };
}

const CLEAN = 'a;b;c\n1;Köln;x\n2;€ 5;y\n';
const ROWS = [
  ['1', 'Köln', 'x'],
  ['2', '€ 5', 'y'],
];

describe('an ordinary file gives the rows of a clean one', () => {
  it.each<[string, string | Buffer]>([
    ...[',', '\t', '|'].map((mark) => [
      `separator ${JSON.stringify(mark)}`,
      CLEAN.replaceAll(';', mark),
    ]),
    ['a sep= line', `sep=^\r\n${CLEAN.replaceAll(';', '^')}`],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['no last line end', CLEAN.trimEnd()],
    ['Ctrl-Z', `${CLEAN}\x1a`],
    ['gzip', gzipSync(CLEAN)],
    ['gzip of UTF-16', gzipSync(Buffer.from(`\ufeff${CLEAN}`, 'utf16le'))],
    ['a UTF-8 mark before a quote', `\ufeff"a"${CLEAN.slice(1)}`],
    ...['utf16le', 'utf16be'].flatMap((name) =>
      [true, false].map((addBOM) => [
        `${name}, mark ${addBOM}`,
        iconv.encode(CLEAN, name, { addBOM }),
      ]),
    ),
    ['Windows-1252', iconv.encode(CLEAN, 'win1252')],
    ['other order, case and padding', ' C ;A;b\nx;1;Köln\ny;2;€ 5\n'],
    ['an index column', ';a;b;c\n0;1;Köln;x\n1;2;€ 5;y\n'],
    ['titles', `Report, "final\n\nExported;2025;\n${CLEAN}`],
    ['blank rows', 'a;b;c\n\n1;Köln;x\n;;\n \n"";"";""\n2;€ 5;y\n;;;;;\n'],
    [
      'joined exports',
      '\ufeffsep=;\nTitle;;\na;b;c\n1;Köln;x\n\ufeffsep=;\nTitle;;\n"A";"B";"C"\n2;€ 5;y\n',
    ],
    ['a last separator on each line', CLEAN.replaceAll('\n', ';\n')],
    ['a last separator on the rows', 'a;b;c\n1;Köln;x;\n2;€ 5;y;\n'],
    ['a last separator on the header', CLEAN.replace('\n', ';\n')],
    ['a space after each separator', CLEAN.replaceAll(';', ', ')],
    ['that space, with a quoted name', 'a, b, "c"\n1, Köln, x\n2, € 5, y\n'],
    ['an unnamed last column', 'a;b;c;\n1;Köln;x;7\n2;€ 5;y;8\n'],
    ['tabs around quotes', 'a;b;c\n"1"\t;\t"Köln" \t;"x"\t\n2;€ 5;y\n'],
    ['spaces around quotes', 'a, b, c\n"1", "Köln" , "x"\n"2", "€ 5", "y"\n'],
  ])('%s', async (_, content) => {
    expect(await read(content)).toMatchObject({ rows: ROWS, errors: [] });
  });

  it('with flags for what cannot be detected', async () => {
    expect((await read('1;Köln;x\n2;€ 5;y', { noHeader: true })).rows).toEqual(ROWS);
    expect((await read(CLEAN.replaceAll(';', '`'), { delimiter: '`' })).rows).toEqual(ROWS);
    expect(
      (await read(iconv.encode('a|b|c\nポ|表|x', 'shift_jis'), { encoding: 'shift_jis' })).rows,
    ).toEqual([['ポ', '表', 'x']]);
    expect(
      (await read('a,b,c\n"x \\"y\\", z","\\\\",3', { quoteEscape: 'backslash' })).rows,
    ).toEqual([['x "y", z', '\\', '3']]);
  });
});

it('says what it detected, and names extra and absent columns', async () => {
  expect(
    await read(gzipSync('Title\nSource-City\tnote\nx\ty'), { columns: ['source_city', 'zip?'] }),
  ).toMatchObject({
    rows: [['x', undefined]],
    dialect: 'gzip, UTF-8, tab-separated, 1 title row skipped',
    warnings: [
      'Extra columns were ignored: "note".',
      'Optional columns are not in the input: zip.',
    ],
  });
});

it('tells apart columns that differ only by an underscore', async () => {
  expect((await read('ab,a_b\n1,2', { columns: ['a_b', 'ab'] })).rows).toEqual([['2', '1']]);
});

it.each([
  ['Net, 2024;Fee €;m²', 'net_2024 fee m²', '123'],
  ['Qté;“Size”;a–b', 'a_b qte size', '312'],
  ['Rate %;Rate;No. #', 'rate rate_% no', '213'],
  ['Fee £;Fee $;2024', 'fee_dollar fee_pound _2024', '213'],
  ['x;;X', 'x_2 column_2 x', '321'],
])('finds in the header %s the columns %s', async (header, names, cells) => {
  const { rows } = await read(`${header}\n1;2;3`, { columns: names.split(' ') });
  expect(rows).toEqual([[...cells]]);
});

it('does not choose between two currencies', async () => {
  await expect(read('Fee $;Fee €\n1;2', { columns: ['fee'] })).rejects.toThrow('more than once');
});

describe('no value vanishes unannounced', () => {
  it('in a column without a name, however late', async () => {
    const { warnings } = await read(`a;;b;;c\n${'1;;2;;3\n'.repeat(200)}1;;2;late;3\n`);
    expect(warnings).toEqual([
      'f.csv, line 202: column 4 has no name in the header, so its values were ignored, such as "late". ' +
        'To keep them, name it there, or call it column_4 in the table.',
    ]);
  });

  it('in a row that equals a title, which is one only above a header', async () => {
    expect(
      await read('Oslo;;\nnote\na;b;c\nOslo;;\nnote\n1;2;3\nOslo;;\n\na;b;c\nOslo;;'),
    ).toMatchObject({
      lines: [4, 6, 10],
      errors: [[5, 'too few fields', 'note']],
      warnings: ['f.csv, line 9: the row repeats the header. Such rows were skipped.'],
    });
  });

  it('in a file of one column', async () => {
    const { rows } = await read('word\nWord\n""\n\nword.\n', { columns: ['word'] });
    expect(rows).toEqual([['Word'], [''], ['word.']]);
  });

  it('in a row of empty strings, where NULL has a marker', async () => {
    expect((await read('a;b;c\n"";"";""\n;;\n', { nullMarker: 'NULL' })).rows).toEqual([
      ['', '', ''],
    ]);
  });
});

it('reads quotes as characters with --no-quotes, in a long record too', async () => {
  const long = `"${'x'.repeat(400_000)}`;
  const text = `a;b;c\n"x;"";y"\n${long};2;3\n"${'x'.repeat(2 << 20)}\nx\n4;5;6"`;
  expect(await read(text, { noQuotes: true })).toMatchObject({
    rows: [
      ['"x', '""', 'y"'],
      [long, '2', '3'],
      ['4', '5', '6"'],
    ],
    errors: [
      [4, 'record too long', expect.any(String)],
      [5, 'too few fields', 'x'],
    ],
  });
});

it('lets a row lack only optional columns with --allow-jagged-rows', async () => {
  const options = { columns: ['a', 'b', 'c?'], allowJaggedRows: true };
  expect(await read('a;b;c\n1;2\n1\n1;2;3;4\n', options)).toMatchObject({
    rows: [['1', '2']],
    errors: [
      [3, 'too few fields', '1'],
      [4, 'too many fields', '1;2;3;4'],
    ],
  });
  expect((await read('1;2\n3;4\n5;6;7', { ...options, noHeader: true })).lines).toEqual([1, 2, 3]);
});

it('names NUL bytes in rows that it reads, and in those that it rejects', async () => {
  expect(await read(`a;b;c\n${'1;2;3\n'.repeat(1000)}1;x\0;3\n\0\0`)).toMatchObject({
    errors: [[1003, 'NUL bytes', '\0\0']],
    warnings: [
      'f.csv, line 1002: the row has NUL bytes (0x00). In a column of text they are kept.',
    ],
  });
});

it('does not take a title of one word for the header', async () => {
  expect((await read('Name\nid;name2;name\n1;2;3\n', { columns: ['name'] })).rows).toEqual([['3']]);
});

it('rejects a shifted row under a header that a spreadsheet padded', async () => {
  expect((await read('a;b;c;\n1;2;3;\n1;Smith; J;3\n')).errors).toEqual([
    [3, 'too many fields', '1;Smith; J;3'],
  ]);
});

it('has no separator in a file of one column', async () => {
  expect((await read('a\nSmith, J; Jr\n"x\ny"', { columns: ['a'] })).rows).toEqual([
    ['Smith, J; Jr'],
    ['x\ny'],
  ]);
});

it('judges the encoding by the whole file', async () => {
  const { rows } = await read(iconv.encode(`a;b;c\n${'1;2;3\n'.repeat(400_000)}4;5;é`, 'win1252'));
  expect(rows.at(-1)).toEqual(['4', '5', 'é']);
});

describe('quotes', () => {
  it('hold separators, quotes and line breaks, and are characters in mid-field', async () => {
    expect(await read('a;b;c\n"x;y";"say ""hi""";"1\r\n2"\n5" pipe;"A" Street;z')).toMatchObject({
      rows: [
        ['x;y', 'say "hi"', '1\r\n2'],
        ['5" pipe', '"A" Street', 'z'],
      ],
      lines: [2, 4],
    });
  });

  it.each([
    ['the end of the file', '2;b;c'],
    ['a later quoted field', '2;"b";c'],
    ['a later inch mark', '2;b;6"'],
    ['more than a record’s length of rows', `${'2;b;c\n'.repeat(200_000)}2;b;c`],
  ])('an unclosed one costs only its row, with %s ahead', async (_, later) => {
    const { rows, lines, errors } = await read(`a;b;c\n0;"open;c\n1;b;c\n${later}\n`);
    expect(errors).toEqual([[2, 'unclosed quote', '0;"open;c']]);
    expect([rows.length, lines[0]]).toEqual([later.split('\n').length + 1, 3]);
  });

  it('that close far below, across rows, cost only their row unless a flag says otherwise', async () => {
    const text = `a;b;c\n0;"open;c\n${'1;b;c\n\n'.repeat(30)}2;5";c\n`;
    expect(await read(text)).toMatchObject({
      rows: { length: 31 },
      errors: [[2, 'unclosed quote', '0;"open;c']],
    });
    expect(await read(text, { quotedLineBreaks: 'yes' })).toMatchObject({
      rows: { length: 1 },
      errors: [],
      suspects: [],
    });
  });

  it('around a few lines that look like rows are obeyed, with a warning', async () => {
    const text = 'a;b;c\n0;"x;y\n1;2;3\nz;z";c\n';
    expect(await read(text)).toMatchObject({
      rows: [['0', 'x;y\n1;2;3\nz;z', 'c']],
      suspects: [2],
    });
    expect(await read(text, { quotedLineBreaks: 'no' })).toMatchObject({
      lines: [3, 4],
      errors: [[2, 'unclosed quote', '0;"x;y']],
    });
  });

  it('that chain from line to line each cost one row', async () => {
    expect((await read(`a;b;c\n${'a";b;"c\n'.repeat(20_000)}`)).errors).toHaveLength(20_000);
  });

  it('keep a faulty row of several lines in one piece', async () => {
    expect(await read('a;b;c\n"x\ny";2;3;4\n')).toMatchObject({
      rows: [],
      errors: [[2, 'too many fields', '"x\ny";2;3;4']],
    });
  });
});

it('rejects rows that it could only misread', async () => {
  const bytes = Buffer.concat([
    Buffer.from('0;0;0\na;b;c\n1;2;3\n1;2;3\n1;2;3;\n"x\\"y";2;3\n\ufffd;2;3\n'),
    Buffer.from('\xe9;2;3', 'latin1'),
  ]);
  const { rows, errors } = await read(bytes, { encoding: 'utf-8' });
  expect(rows.at(-1)).toEqual(['\ufffd', '2', '3']);
  expect(errors).toEqual([
    [1, 'above the header', '0;0;0'],
    [5, 'too many fields', '1;2;3;'],
    [6, 'quote escaped with a backslash', '"x\\"y";2;3'],
    [8, 'undecodable bytes', '\\xE9;2;3'],
  ]);
});

it.each([
  ['one line', `1;${'x'.repeat(3 << 20)};3`, 3],
  ['few characters but many bytes', `1;${'€'.repeat(400_000)};3`, 3],
  ['many quoted lines', `1;"${'some text\n'.repeat(300_000)}";3`, 300_003],
])('cuts an oversized record of %s short, and reads on', async (_, record, nextLine) => {
  expect(await read(`a;b;c\n${record}\n4;5;6`)).toMatchObject({
    rows: [['4', '5', '6']],
    lines: [nextLine],
    errors: [[2, 'record too long', `${record.slice(0, 1000)}…`]],
  });
});

it.each<[string, string | Buffer, RegExp, Options?]>([
  ['a workbook', Buffer.from('PK\x03\x04rest'), /is a workbook .* save the sheet as CSV/],
  [
    'other binary',
    Buffer.from(Array.from({ length: 512 }, (_, at) => (at * 7) % 256)),
    /is a binary file/,
  ],
  ['NUL padding', `${CLEAN}${'\0'.repeat(64)}`, /has NUL bytes/],
  ['damaged gzip', gzipSync(CLEAN).subarray(0, 30), /damaged or cut short/],
  ['only blank lines', '\r\n\n', /only blank lines/],
  ['no header', '1;2;3\n', /Pass --no-header .* or --delimiter/],
  ['a column twice', 'a;b;c;B\n', /names b more than once/],
  ['another code page', iconv.encode('a;b;c\n1;Москва;3', 'win1251'), /line 2: .* --encoding/],
  [
    'mixed encodings',
    Buffer.concat([Buffer.from(CLEAN), Buffer.from('3;\xe9;z', 'latin1')]),
    /line 4: the encodings are mixed.* --encoding/,
  ],
  [
    'a header in another order',
    'id;name\n1;x\nname;id\nx;3',
    /line 3: the header comes again/,
    { columns: ['id', 'name'] },
  ],
  [
    'a header with a renamed column',
    'id;name;note\n1;x;y\nid;note;nick\n',
    /line 3: the header comes again/,
    { columns: ['id'] },
  ],
  [
    'a later header with more columns',
    'id;name\n1;x\nid;name;note\n',
    /line 3: the header comes again/,
    { columns: ['id', 'name', 'note?'] },
  ],
  [
    'two possible separators',
    '1;2;3,4,5\n',
    /could be ";" or ",". Choose with --delimiter/,
    { noHeader: true },
  ],
  ['the wrong width', '1;2\n', /a row must have 3 fields/, { noHeader: true }],
])('refuses %s, naming the cause', async (_, content, message, options) => {
  await expect(read(content, options)).rejects.toThrow(message);
});

describe('properties', () => {
  const piece = fc.constantFrom(
    '"',
    '""',
    ';',
    ';',
    '\n',
    '\r\n',
    '\r',
    'x',
    ' ',
    'é',
    '€',
    '😀',
    '1;2;3\n',
    '\nT;;\n',
    '\na;b;c\n',
    '"q\nq";',
  );
  const anyText = fc.string({ unit: piece, maxLength: 60, size: 'max' });
  const encoding = fc.constantFrom('utf8', 'utf16le', 'utf16be', 'win1252');

  it('every split size gives the same rows, errors and line numbers', async () => {
    const folder = scratch();
    let mostSplits = 0;
    await fc.assert(
      fc.asyncProperty(
        // A file without quotes or lone CRs is cut in another way.
        fc.oneof(
          anyText,
          anyText.map((text) => text.replace(/"|\r(?!\n)/g, '')),
        ),
        encoding,
        fc.integer({ min: 1, max: 40 }),
        async (text, name, splitBytes) => {
          const bytes = iconv.encode(`T;;\nx\na;b;c\n${text}`, name, { addBOM: true });
          const whole = await read(bytes, { folder, encoding: name });
          const parts = await read(bytes, { folder, encoding: name, splitBytes });
          mostSplits = Math.max(mostSplits, parts.splits);
          expect({ ...parts, splits: 1, suspects: parts.suspects.slice(0, 1) }).toEqual(whole);
        },
      ),
      { numRuns: 200 },
    );
    expect(mostSplits).toBeGreaterThan(10);
  });

  it('what is written by RFC 4180 is read back', async () => {
    const folder = scratch();
    const cell = fc.string({ unit: piece, maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(fc.constant('id'), cell, cell)), async (rows) => {
        const lines = rows.map((row) =>
          row
            .map((text) => (/[";\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text))
            .join(';'),
        );
        expect(
          await read(['a;b;c', ...lines].join('\r\n'), { folder, splitBytes: 19 }),
        ).toMatchObject({ rows, errors: [] });
      }),
    );
  });

  it('the scanner gives the same records however text is chunked, oversized ones included', () => {
    const scan = (text: string, size: number) => {
      const scanner = new RecordScanner({
        delimiter: ';',
        backslashEscapes: false,
        width: 3,
        maxRecordBytes: 16,
      });
      const records = [];
      for (let at = 0; at < text.length + size; at += size) {
        if (at < text.length) scanner.push(text.slice(at, at + size));
        else scanner.end();
        for (let record; (record = scanner.next());) records.push([record, scanner.offset()]);
      }
      return records;
    };
    fc.assert(
      fc.property(anyText, fc.integer({ min: 1, max: 20 }), (text, size) => {
        expect(scan(text, size)).toEqual(scan(text, 1000));
      }),
      { numRuns: 2000 },
    );
  });
});

describe('public test files', () => {
  const spectrum = publicData('csv-spectrum');
  it.skipIf(!spectrum)('csv-spectrum gives its expected rows', async () => {
    const names = readdirSync(`${spectrum}/csvs`);
    expect(names).toHaveLength(11);
    for (const name of names) {
      const expected = JSON.parse(
        readFileSync(`${spectrum}/json/${name.replace('.csv', '.json')}`, 'utf8'),
      );
      const { rows } = await read(readFileSync(`${spectrum}/csvs/${name}`), {
        columns: Object.keys(expected[0]),
      });
      expect(rows, name).toEqual(expected.map(Object.values));
    }
  });

  const [csvkit, parser] = [publicData('csvkit-dialects'), publicData('csv-parser-dialects')];
  const outcome = (path: string, options?: Options) =>
    read(readFileSync(`${path}.csv`), options).then(
      ({ rows, errors }) => [
        rows.length,
        rows.at(-1)?.at(-1),
        ...errors.map(([, reason]) => reason),
      ],
      (error) => /no header|is empty/.exec(error.message)?.[0],
    );

  it.skipIf(!csvkit).each<[string, unknown, Options?]>([
    [
      'bad',
      [1, '17', 'too many fields', 'too few fields'],
      { columns: ['column_a', 'column_b', 'column_c'] },
    ],
    ['empty', 'is empty'],
    ['mac_newlines', [2, '6']],
    ['no_header_row', 'no header'],
    ['optional_quote_characters', [1, '3']],
    ['test_empty_columns_long_row', [0, undefined]],
    ['test_empty_columns_short_row', [0, undefined]],
    ['test_latin1', [2, '©']],
    ['test_skip_lines', [1, '3']],
    ['test_utf16_big', [2, 'ʤ']],
    ['test_utf16_little', [2, 'ʤ']],
    ['test_utf8', [2, 'ʤ'], { columns: ['foo', 'bar', 'baz'] }],
    ['test_utf8_bom', [2, 'ʤ'], { columns: ['foo', 'bar', 'baz'] }],
  ])('csvkit-dialects/%s', async (name, expected, options) => {
    expect(await outcome(`${csvkit}/${name}`, options)).toEqual(expected);
  });

  it.skipIf(!parser).each<[string, unknown, Options?]>([
    ['backtick', 'no header', { columns: ['pokemon_id'] }],
    ['backtick', [2, '2'], { columns: ['pokemon_id'], delimiter: '`' }],
    ['comment', [1, '3']],
    ['empty-columns', [2, ''], { noHeader: true }],
    ['escape-quotes', [3, '4'], { columns: ['a', 'b'] }],
    ['geojson', [3, expect.stringContaining('"Polygon"')], { columns: ['id', 'geojson'] }],
    ['option-escape', [1, '7', 'quote escaped with a backslash', 'quote escaped with a backslash']],
    ['option-escape', [3, '7'], { quoteEscape: 'backslash' }],
    ['strict-false-less-columns', [2, '8', 'too few fields']],
    ['strict-false-more-columns', [2, '10', 'too many fields']],
  ])('csv-parser-dialects/%s', async (name, expected, options) => {
    expect(await outcome(`${parser}/${name}`, options)).toEqual(expected);
  });
});

describe('a row of several lines with the wrong number of fields', () => {
  const around = (row) => `a,b,c\n1,x,y\n${row}\n3,x,y\n`;
  const whole = (row, reason) => ({
    rows: [
      ['1', 'x', 'y'],
      ['3', 'x', 'y'],
    ],
    errors: [[3, reason, row]],
  });

  it('is one error row, though its last line could be a row', async () => {
    const row = '2,x,extra,"Deliver to:\n12 High St, Leeds, UK"';
    expect(await read(around(row))).toMatchObject(whole(row, 'too many fields'));
  });

  it.each([
    ['2,x,"Deliver to:\nLeeds, UK",extra', 'too many fields'],
    ['2,x,extra,"Deliver to:\n12 High St, Leeds, UK\nby noon"', 'too many fields'],
    ['2,"Ann, Bob\n12 High St, Leeds, UK"', 'too few fields'],
  ])('is one for %j too, if quotes are said to hold line breaks', async (row, reason) => {
    expect(await read(around(row), { quotedLineBreaks: 'yes' })).toMatchObject(whole(row, reason));
  });
});

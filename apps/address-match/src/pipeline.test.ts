import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { locateWarehouse, openWarehouse } from '@headrace/io';
import type { Job } from '@headrace/runtime';
import { testPipeline } from '@headrace/runtime/testing';
import { publicData, scratch } from '@headrace/test-support';
import { extractCsv, readAbbreviations } from '@headrace/transforms';
import { PAIR_COLUMNS, toPair } from './address-pair';
import { summariseCities } from './cities';
import { DEFAULT_ABBREVIATIONS } from './default-abbreviations';
import { run } from './main';
import { cleanPairs, parsePairs, scorePairs, transformPairs } from './steps';

const HEADER = 'source_address;source_city;target_address;target_city';
const pair = (...cells: string[]) =>
  Object.fromEntries(PAIR_COLUMNS.map((name, index) => [name, cells[index]]));

it('limits a field to 4,096 characters, not UTF-16 units', () => {
  expect(toPair(['a', '😀'.repeat(4096), 'c', 'd'])).toEqual(
    pair('a', '😀'.repeat(4096), 'c', 'd'),
  );
  expect(toPair(['a', 'b', 'c', 'x'.repeat(4097)])).toEqual({
    reason: 'field too long',
    message: 'target_city has 4,097 characters, but the limit is 4,096 characters.',
  });
});

it('Extract sends each row to records or errors, and counts them', async () => {
  const workingFolder = scratch({
    'a.csv': `${HEADER}\n"a;1";b;c;d\nshort;row\n`,
    'b.csv': `${HEADER}\ne;;g;\n`,
  });
  const { records, errors, counters } = await testPipeline((_, root) =>
    extractCsv(root, {
      job: { workingFolder } as Job,
      pattern: '*.csv',
      parameters: {},
      columns: PAIR_COLUMNS.map((name) => ({ name, required: true })),
      parse: (splits) => parsePairs(splits, undefined),
    }),
  );
  expect(records.flat()).toEqual([pair('a;1', 'b', 'c', 'd'), pair('e', '', 'g', '')]);
  expect(errors.flat()).toEqual([
    {
      error: 'Expected 4 fields separated by ";", but found 2.',
      line: 'short;row',
      file: 'a.csv',
      line_number: 3,
    },
  ]);
  expect(counters).toMatchObject({ input_records: 3, correct_records: 2, wrong_records: 1 });
});

it('Clean expands abbreviations in the addresses alone', async () => {
  const { out } = await testPipeline((of) => ({
    out: cleanPairs(of([pair(' 1 Elm St. ', 'St. Paul', 'ST.', ' X ')]), undefined, {
      abbreviations: of(new Map([['st.', 'street']])),
    }),
  }));
  expect(out).toEqual([[pair('1 elm street', 'st. paul', 'street', 'x')]]);
});

it('Score uses Sorensen on addresses and Jaro-Winkler on cities', async () => {
  const input = pair('aaaa', 'martha', 'aaa', 'marhta');
  const { out } = await testPipeline((of) => ({ out: scorePairs(of([input]), undefined) }));
  expect(out).toEqual([
    [{ ...input, address_similarity: 0.6666666666666666, city_similarity: 0.9611111111111111 }],
  ]);
});

it('Transform cleans with the default dictionary, with or without full stops, and then scores', async () => {
  const { out } = await testPipeline((of, root) => ({
    out: transformPairs(
      of([pair('1 N. Elm Blvd', 'A', '1 n elm blvd.', 'a')]),
      readAbbreviations(root, {} as Job, { text: DEFAULT_ABBREVIATIONS }),
    ),
  }));
  const address = '1 north elm boulevard';
  expect(out).toEqual([
    [{ ...pair(address, 'a', address, 'a'), address_similarity: 1, city_similarity: 1 }],
  ]);
});

it('Cities gives exact means, whatever the order of the rows', async () => {
  const rows = [0.1, 0.2, 0.3].map((score) => ({
    ...pair('', 'troy', '', ''),
    address_similarity: score,
    city_similarity: 1,
  }));
  for (const batches of [[rows], rows.toReversed().map((row) => [row])]) {
    const { out } = await testPipeline((of) => ({ out: summariseCities(of(...batches)) }));
    expect(out).toEqual([
      [{ source_city: 'troy', pairs: 3, mean_address_similarity: 0.2, mean_city_similarity: 1 }],
    ]);
  }
});

describe('run', () => {
  async function results(warehouse: string) {
    const rows = [];
    for await (const page of openWarehouse(locateWarehouse(warehouse)).query(
      'FROM address_match.results',
    )) {
      rows.push(
        ...page.rows.map((row) =>
          Object.fromEntries(page.columns.map((name, at) => [name, row[at]])),
        ),
      );
    }
    return rows;
  }

  it('is one function call', async () => {
    const folder = scratch({ 'in.csv': `${HEADER}\nNY;dixon;LA;dicksonx\nbad\n` });
    const warehouse = `${folder}/w.duckdb`;
    expect(await run({ inputCsv: `${folder}/in.csv`, warehouse })).toMatchObject({
      input_records: 2,
      correct_records: 1,
      wrong_records: 1,
    });
    expect(await results(warehouse)).toEqual([
      {
        ...pair('ny', 'dixon', 'la', 'dicksonx'),
        address_similarity: 0,
        city_similarity: 0.8133333333333332,
      },
    ]);
  });

  const data = publicData('fodors-zagats');
  it.skipIf(!data)('gives the reference rows for the public fodors-zagats pairs', async () => {
    const warehouse = `${scratch()}/w.duckdb`;
    await run({
      inputCsv: `${data}/matched-pairs.csv`,
      abbreviations: `${data}/abbreviations.txt`,
      warehouse,
    });
    const expected = readFileSync(`${data}/expected.jsonl`, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const sorted = (rows: object[]) => rows.map((row) => JSON.stringify(row)).sort();
    expect(expected).toHaveLength(112);
    expect(sorted(await results(warehouse))).toEqual(sorted(expected));
  });
});

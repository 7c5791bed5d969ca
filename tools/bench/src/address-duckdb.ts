// address-match against two DuckDB statements: a simple one, and one that does nearly all of its work.
import { AddressBench, PAIR_COLUMNS, readPairs, RESULTS } from './address-bench';
import { ABBREVIATIONS, type PairKind } from './address-pairs';
import { MILLION } from './bench';
import { type Result, sideBySide, timesAsLong } from './measure';
import { assertSameRows, sqlText } from './peers';

interface Peer {
  statement(input: string): string;
  /** What both sides must agree on. */
  compared: string;
}

const cleaned = (input: string): string =>
  `SELECT ${PAIR_COLUMNS.map((name) => `lower(trim(${name})) AS ${name}`).join(', ')} FROM ${readPairs(input)}`;

const CITY_SCORE = 'jaro_winkler_similarity(source_city, target_city) AS city_similarity';

/** DuckDB scores bytes rather than characters. */
const CITIES = `source_city, target_city,
  if(regexp_full_match(source_city || target_city, '[ -~]*'), round(city_similarity, 9), 0)`;

const SIMPLE: Peer = {
  statement: (input) => `CREATE TABLE results AS SELECT *,
    jaro_winkler_similarity(source_address, target_address) AS address_similarity, ${CITY_SCORE}
    FROM (${cleaned(input)})`,
  compared: CITIES,
};

const LONG_FORMS = ABBREVIATIONS.map((pair) => `WHEN ${pair.map(sqlText).join(' THEN ')}`);
const expanded = (column: string): string =>
  `array_to_string([CASE word ${LONG_FORMS.join(' ')} ELSE word END FOR word IN string_split(${column}, ' ')], ' ') AS ${column}`;
const trigrams = (column: string): string =>
  `[substr(${column}, place, 3) FOR place IN range(1, length(${column}) - 1)]`;

const WHOLE: Peer = {
  statement: (input) => `CREATE TABLE results AS SELECT *,
    2 * len(list_intersect(${trigrams('source_address')}, ${trigrams('target_address')}))
      / (length(source_address) + length(target_address) - 4) AS address_similarity, ${CITY_SCORE}
    FROM (SELECT * REPLACE (${expanded('source_address')}, ${expanded('target_address')}) FROM (${cleaned(input)}))`,
  // The statement counts a repeated trigram once.
  compared: `${CITIES}, source_address, target_address,
    if(list_unique(${trigrams('source_address')}) = length(source_address) - 2, round(address_similarity, 9), 0)`,
};

export async function againstDuckDb(folder: string): Promise<Result[]> {
  const bench = new AddressBench(folder);
  async function against(peer: Peer, kind: PairKind, rounds: number): Promise<[number, number]> {
    const input = bench.pairs(MILLION, kind);
    const times = sideBySide(
      rounds,
      () => bench.run(bench.addressMatch(input)),
      () => bench.duckDb(peer.statement(input)),
    );
    const select = `SELECT ${peer.compared}`;
    await assertSameRows(bench.files, `${select} ${RESULTS}`, `${select} FROM theirs.results`);
    return times;
  }

  const results: Result[] = [];
  for (const kind of ['varied', 'plain'] as const) {
    const measure = `1M ${kind} pairs, against the simple DuckDB statement`;
    results.push(timesAsLong(measure, ...(await against(SIMPLE, kind, 7)), { atMost: 2 }));
  }
  const measure = '1M varied pairs, against a statement with abbreviations and trigrams';
  return [...results, timesAsLong(measure, ...(await against(WHOLE, 'varied', 3)))];
}

import { seededRandom, writeLines } from './seeded-data';

const HEADER = 'source_address;source_city;target_address;target_city\n';
const BROKEN_SHARE = 0.01;

const SYLLABLES =
  'ash bel bro cal car dale den el far field ford glen ham hill kings lake lan ley lin man mar mill mont new north oak or park ridge ro san spring stone ton ver ville wa west wick wood'.split(
    ' ',
  );
const SUFFIXES = [
  ['St.', 'Street'],
  ['Ave', 'Avenue'],
  ['Rd.', 'Road'],
  ['Blvd.', 'Boulevard'],
  ['Dr', 'Drive'],
  ['Ln', 'Lane'],
  ['Ct.', 'Court'],
  ['Way', 'Way'],
];
const DIRECTIONS = [
  ['N.', 'North'],
  ['S', 'South'],
  ['E.', 'East'],
  ['W', 'West'],
];

/** The dictionary that Headrace and its peers all get: each word, and what it stands for. */
export const ABBREVIATIONS: string[][] = [...SUFFIXES, ...DIRECTIONS].map((pair) =>
  pair.map((word) => word.toLowerCase()),
);

/** Lines of pairs: mostly one address spelt in two ways, some with a typo, some unrelated, 1% broken. */
function lineMaker(seed: number): () => string {
  const random = seededRandom(seed);
  const pick = <T>(items: readonly T[]): T => items[Math.floor(random() * items.length)]!;
  const word = (syllables: number): string =>
    Array.from({ length: syllables }, () => pick(SYLLABLES))
      .join('')
      .replace(/^./, (first) => first.toUpperCase());
  // One city in fifty has an accent, so that no stretch of the file is plain ASCII.
  const cities = Array.from({ length: 5000 }, (_, n) =>
    word(2 + (n % 2)).replace('e', n % 50 === 7 ? 'é' : 'e'),
  );
  const city = (): string => cities[Math.floor(random() ** 3 * cities.length)]!;
  const address = (): (() => string) => {
    const [number, name, suffix] = [
      1 + Math.floor(random() ** 2 * 20_000),
      word(3),
      pick(SUFFIXES),
    ];
    const direction = random() < 0.3 ? pick(DIRECTIONS) : undefined;
    return () =>
      [number, direction && pick(direction), name, pick(suffix)].filter(Boolean).join(' ');
  };
  const withTypo = (text: string, share: number): string => {
    const at = Math.floor(random() * text.length);
    return random() < share ? text.slice(0, at) + pick([...'aeinrst']) + text.slice(at + 1) : text;
  };

  return () => {
    const [spell, home] = [address(), city()];
    if (random() < BROKEN_SHARE) return `${spell()};${home}\n`;
    const [other, otherHome] = random() < 0.3 ? [address(), city()] : [spell, home];
    return `${spell()};${home};${withTypo(other(), 0.6)};${withTypo(otherHome, 0.4)}\n`;
  };
}

/** Short ASCII addresses in a few streets and cities, told apart by their house numbers. */
function plainLineMaker(seed: number): () => string {
  const random = seededRandom(seed);
  const pick = <T>(items: readonly T[]): T => items[Math.floor(random() * items.length)]!;
  const names = SYLLABLES.map((first) =>
    `${first}${pick(SYLLABLES)}`.replace(/^./, (letter) => letter.toUpperCase()),
  );
  return () => {
    const [street, suffix] = [
      `${1 + Math.floor(random() * 99_999)} ${pick(names)}`,
      pick(SUFFIXES),
    ];
    const city = pick(names);
    return `${street} ${suffix[0]};${city};${street} ${pick(suffix)};${random() < 0.8 ? city : pick(names)}\n`;
  };
}

const PAIR_KINDS = { varied: lineMaker, plain: plainLineMaker };
export type PairKind = keyof typeof PAIR_KINDS;

export function writePairs(path: string, rows: number, kind: PairKind): string {
  return writeLines(path, HEADER, rows, PAIR_KINDS[kind](1));
}

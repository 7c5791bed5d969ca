import fc from 'fast-check';
import { expect, it } from 'vitest';
import { patternFault, patternMatcher } from './pattern';

const raw = String.raw;

it.each([
  [raw`^[^@\s]+@[^@\s]+\.[^@\s]+$`, 'a@b.c'],
  [raw`^[\w-.]+\@([\w-]+\.)+[a-z]{2,}$`, 'a-b.c@d.example'],
  [
    raw`^[a-z0-9.+_-]+@[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?(?:\.[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?)*$`,
    'a@b.c',
  ],
  [raw`^[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}$`, 'EC1A 1BB'],
  [raw`^\d{5}(\-\d{4})?$`, '12345-6789'],
  [raw`^\d{1,3}(,\d{3})*$`, '1,234'],
  [raw`^(?:[A-Za-z0-9+/]{4})*$`, 'abcd'],
  [raw`^\p{Lu}\p{Letter}+( \p{Script=Greek}+)*$`, 'Émile Ωμ'],
  [raw`^.{1,1000}$`, '😀'],
])('takes %s', (pattern, text) => {
  expect(patternFault(pattern)).toBeUndefined();
  expect([text, '\n'].map(patternMatcher(pattern))).toEqual([true, false]);
});

it.each([
  ...[
    '(a+)+$',
    '^(a|a)*$',
    '^(a|aa)+$',
    raw`^(\w+\s?)*$`,
    '(.*,)*x',
    '(a{1,2})+b',
    '^((ab)*)+$',
  ].map((pattern) => [pattern, 'could hang']),
  ['a{1000}b{1000}c{1000}d{1000}', 'could hang a run'],
  ['(a{100}){100}', '1,000 times'],
  ['a(?=b)', 'lookahead'],
  ['(?<!b)a', 'lookbehind'],
  [raw`(a)\1`, 'backreference'],
  [raw`\p{Emoji}`, 'a property'],
  ['(?i)a', 'no flags'],
  ['[[:alpha:]]', 'not a regular expression'],
  ['(', 'not a regular expression'],
])('refuses %s', (pattern, part) => expect(patternFault(pattern)).toContain(part));

it('answers on a long cell where backtracking would not', () => {
  expect(patternMatcher(raw`a*a*a*a*a*\d$`)('a'.repeat(1e6))).toBe(false);
});

it('means what JavaScript means', () => {
  const atom = fc.constantFrom(
    ...raw`a é 😀 . \s \S \d \D \w \W [^a] [\S\n] [^\s] [] [^] \u00e9 \u{1F600} \p{L} \P{Ll} (a|\n) (?<n>.)`.split(
      ' ',
    ),
  );
  const piece = fc.oneof(
    fc.tuple(atom, fc.constantFrom('', '', '*', '+?', '?', '{2}')).map((parts) => parts.join('')),
    fc.constantFrom('^', '$', '|', raw`\b`),
  );
  const text = fc.string({
    unit: fc.constantFrom(...'aAé1_😀 \n\r\v\u00a0\u2028\ufeff\0'),
    maxLength: 4,
  });
  fc.assert(
    fc.property(
      fc.array(piece, { maxLength: 4 }),
      fc.array(text, { minLength: 20 }),
      (pieces, texts) => {
        const pattern = pieces.map((each, at) => each.replace('<n>', `<n${at}>`)).join('');
        expect(texts.map(patternMatcher(pattern))).toEqual(
          texts.map((each) => new RegExp(pattern, 'u').test(each)),
        );
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});

import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Job } from '@headrace/runtime';
import { testPipeline } from '@headrace/runtime/testing';
import { scratch } from '@headrace/test-support';
import { abbreviationExpander, parseAbbreviations } from './abbreviations';
import { normalise } from './normalise';
import { readAbbreviations } from './read-abbreviations';

it('normalises as Python’s lower and strip do', () => {
  expect(normalise('\x1c\x85\u3000 ÄB  C\t\xa0')).toBe('äb  c');
  expect(normalise('\ufeffΟΔΟΣ\0')).toBe('\ufeffοδος\0');
});

it('parses a dictionary as people type it', () => {
  const text = '# streets\r\n St. = Street \r\n\r\n#=number\rst.="street"  # again\n';
  expect([...parseAbbreviations(text, 'f')]).toEqual([
    ['st.', 'street'],
    ['#', 'number'],
  ]);
});

it.each([
  ['st', 'has no "="'],
  ['a=b=c', 'has more than one "="'],
  ['=b', 'has nothing before'],
  ['b=', 'has nothing after'],
  ['p o=post', 'has a space in its key'],
  ['a=c', 'contradicts an earlier line, where "a" is "b"'],
])('refuses the line %s', (line, problem) => {
  expect(() => parseAbbreviations(`a=b\n\n${line}`, 'f')).toThrow(
    `f, line 3: "${line}" ${problem}`,
  );
});

it('replaces whole words once, and keeps the spacing', () => {
  const expand = abbreviationExpander(
    new Map([
      ['st', 'street'],
      ['street', 'road'],
    ]),
  );
  expect(expand('st  1st st, constructor\tst st')).toBe('street  1st st, constructor\tst street');
});

it('expands as split, map and join would', () => {
  const word = fc.string({ unit: fc.constantFrom('a', 'š', '😀', 'a'.repeat(31)), maxLength: 3 });
  fc.assert(
    fc.property(
      fc.array(fc.tuple(word.filter(Boolean), fc.string())),
      fc.array(word),
      (entries, words) => {
        const dictionary = new Map(entries);
        expect(abbreviationExpander(dictionary)(words.join(' '))).toBe(
          words.map((each) => dictionary.get(each) ?? each).join(' '),
        );
      },
    ),
  );
});

const read = (content: string | Buffer) =>
  testPipeline((_, root) => ({
    out: readAbbreviations(root, { workingFolder: scratch({ 'a.txt': content }) } as Job, {
      path: 'a.txt',
    }),
  }));

it('reads a dictionary file in UTF-16, and refuses one over 10 MB', async () => {
  expect((await read(Buffer.from('\ufeffstr.=straße\r\n', 'utf16le'))).out).toEqual([
    new Map([['str.', 'straße']]),
  ]);
  await expect(read('\n'.repeat(10_000_001))).rejects.toThrow('larger than the limit of 10 MB');
});

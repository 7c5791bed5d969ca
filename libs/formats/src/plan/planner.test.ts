import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { storeFor } from '@headrace/io';
import { scratch } from '@headrace/test-support';
import { lineScan } from '../csv/cuts';
import { csvPlanner } from '../csv/plan-file';
import { openText } from '../files/detect-text';
import { jsonPlanner } from '../json/plan-json';
import { joinPassages } from './passages';
import { cutIntoSplits, cutRanges, guessAt } from './planner';
import { withEncoding } from './survey-encoding';

const stored = async (content) => (await storeFor('f').match('f', scratch({ f: content })))[0];
const csv = csvPlanner({ columns: [{ name: 'a', required: true }] });
const json = jsonPlanner({});
const times = (length, make) => Array.from({ length }, (_, n) => make(n));
const orders = times(3000, (id) => ({ id, note: 'é {"x": [', items: [{ id: 1 }, { id: 2 }] }));

async function guessed(planner, content, splitBytes) {
  const file = await withEncoding(await planner.open(await stored(content)));
  const [whole] = (await planner.planWhole(file)).splits;
  const ranges = cutRanges(whole, splitBytes);
  return { whole, guesses: await Promise.all(ranges.map((at) => guessAt(planner, whole, at))) };
}

describe('cutting a file', () => {
  const quoted = `a,b\n${times(9000, (n) => `${n},"é, ""one""\ntwo\nthree"\n`).join('')}`;

  it.each([
    ['plain CSV', csv, `a,b\r\n${times(20_000, (n) => `${n},Köln\r\n`).join('')}`],
    ['CSV with line breaks in quotes', csv, quoted],
    ['CSV in UTF-16', csv, Buffer.from(`\ufeff${quoted}`, 'utf16le')],
    ['JSON lines', json, orders.map((order) => `${JSON.stringify(order)}\n`).join('')],
    ['a JSON array on one line', json, JSON.stringify(orders)],
    ['an indented JSON array', json, JSON.stringify(orders, null, 2)],
    ['indented objects', json, orders.map((order) => JSON.stringify(order, null, 2)).join('\n')],
  ])('needs no second look at any range of %s', async (_, planner, content) => {
    const { whole, guesses } = await guessed(planner, content, 32_768);
    const scan = vi.fn(planner.scanOf(whole));
    const passages = await joinPassages(planner.topOf(whole), guesses, scan);
    expect(passages.length).toBeGreaterThan(4);
    expect(scan).not.toHaveBeenCalled();

    const unguessed = guesses.map(({ range }) => ({ range, passage: undefined }));
    expect(passages).toEqual(await joinPassages(planner.topOf(whole), unguessed, scan));
  });

  it('sets a wrong guess right, where a quoted field reads like rows', async () => {
    const text = `a,b\n1,"${'x,y,z\n'.repeat(5)}"\n2,b\n3,c\n4,d\n`;
    const { whole, guesses } = await guessed(csv, text, 12);
    expect(guesses[1].passage.entry.start).toBe(19);
    const splits = await cutIntoSplits(csv, whole, guesses);
    expect(splits.map(({ start, firstLine }) => [text.slice(start, start + 2), firstLine])).toEqual(
      [
        ['1,', 2],
        ['2,', 8],
        ['3,', 9],
      ],
    );
  });

  it('gives up a guess inside a record that goes on and on', async () => {
    const text = `a,b\n1,2\n3,${'x'.repeat(2 << 20)}\n4,5\n`;
    const scanOf = ({ file, layout }) =>
      lineScan(file, { ...layout.grammar, maxRecordBytes: 9000 });
    const planner = { ...csv, scanOf };
    const { whole, guesses } = await guessed(planner, text, 600_000);
    expect(guesses[1].passage).toBeUndefined();
    const splits = await cutIntoSplits(planner, whole, guesses);
    expect(splits.map(({ firstLine }) => firstLine)).toEqual([2, 4]);
  });
});

it('judges an encoding alike however the file is shared', async () => {
  const words = [
    ...['plain', 'Köln', 'Łódź', '€'].map((word) => Buffer.from(word)),
    ...['Köln', 'Gen\x8fve', 'CAF\xc9\x92S', '\xcc\xee\xf1\xea\xe2\xe0'].map((word) =>
      Buffer.from(word, 'latin1'),
    ),
  ];
  const cells = fc
    .subarray(words, { minLength: 1, maxLength: 3 })
    .chain((some) => fc.array(fc.constantFrom(...some), { minLength: 1, maxLength: 12 }));
  const verdicts = new Set();
  await fc.assert(
    fc.asyncProperty(cells, fc.integer({ min: 1, max: 30 }), async (values, splitBytes) => {
      const parts = values.flatMap((value, at) => [value, Buffer.from(';\n '[at % 3])]);
      const file = await openText(await stored(Buffer.concat(parts)));
      const verdict = (bytes) => withEncoding(file, bytes).catch(({ message }) => ({ message }));
      const whole = await verdict(Infinity);
      verdicts.add(whole.encoding ?? /mixed|not UTF-8/.exec(whole.message)[0]);
      expect(await verdict(splitBytes)).toEqual(whole);
    }),
    { seed: 1, numRuns: 150 },
  );
  expect([...verdicts].sort()).toEqual(['UTF-8', 'Windows-1252', 'mixed', 'not UTF-8']);
});

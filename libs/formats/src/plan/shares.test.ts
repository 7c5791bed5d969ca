import { expect, it, onTestFinished, vi } from 'vitest';
import { storeFor } from '@headrace/io';
import { scratch } from '@headrace/test-support';
import { csvPlanner } from '../csv/plan-file';
import { readSplit } from '../csv/read-split';
import { jsonPlanner } from '../json/plan-json';
import { readJson } from '../json/read-json';
import { cutIntoSplits, cutRanges, guessAt } from './planner';
import { encodingRanges, settleEncoding, surveyEncoding } from './survey-encoding';

const MIB = 1 << 20;
const NOTE = `é\n${'x'.repeat(1000)}`;
const ROWS = 10_000;

/** Runs each piece of work that one worker would get, and notes the most bytes that any read. */
function meter(store) {
  const { read } = store;
  const bytes = { now: 0, most: 0 };
  const spy = vi.spyOn(store, 'read').mockImplementation(async function* (...given) {
    for await (const chunk of read(...given)) {
      bytes.most = Math.max(bytes.most, (bytes.now += chunk.length));
      yield chunk;
    }
  });
  onTestFinished(() => spy.mockRestore());
  async function each(parts, work) {
    const results = [];
    for (const part of parts) {
      bytes.now = 0;
      results.push(await work(part));
    }
    return results;
  }
  return { bytes, each };
}

it.each([
  [
    'CSV',
    `a,b\n${`1,"${NOTE}"\n`.repeat(ROWS)}`,
    csvPlanner({ columns: [{ name: 'a', required: true }] }),
    (split) => readSplit(split, (cells) => cells),
  ],
  [
    'a JSON array',
    JSON.stringify(Array(ROWS).fill({ a: NOTE })),
    jsonPlanner({}),
    (split) => readJson(split, { convert: (object) => object }),
  ],
])('gives no worker much more than its own part of %s', async (_, content, planner, read) => {
  const store = storeFor('f');
  const { bytes, each } = meter(store);
  const [file] = await each(await store.match('f', scratch({ f: content })), planner.open);
  const findings = await each(encodingRanges(file, MIB), (range) => surveyEncoding(file, range));
  const [plan] = await each([findings], async (all) =>
    planner.planWhole(await settleEncoding(file, all)),
  );
  const [whole] = plan.splits;
  const guesses = await each(cutRanges(whole, MIB), (range) => guessAt(planner, whole, range));
  const [splits] = await each([guesses], (all) => cutIntoSplits(planner, whole, all));
  let rows = 0;
  await each(splits, async (split) => {
    for await (const { records } of read(split)) rows += records.length;
  });

  expect([rows, splits.length]).toEqual([ROWS, 10]);
  // Its part, and up to two buffers more: one for a first look, and the rest of the last.
  expect(bytes.most).toBeGreaterThan(MIB);
  expect(bytes.most).toBeLessThan(3 * MIB);
});

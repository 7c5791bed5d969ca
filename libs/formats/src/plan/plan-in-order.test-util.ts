import type { StoredFile } from '@headrace/io';
import type { Guess } from './passages';
import { cutIntoSplits, cutRanges, type FilePart, guessAt, type Planner } from './planner';
import { withEncoding } from './survey-encoding';

/** All the steps of planning in one process. */
export async function planInOrder<Part extends FilePart>(
  planner: Planner<Part>,
  stored: StoredFile,
  splitBytes?: number,
) {
  const plan = await planner.planWhole(await withEncoding(await planner.open(stored), splitBytes));
  const [whole] = plan.splits;
  if (!whole) return plan;
  const guesses: Guess[] = [];
  for (const range of cutRanges(whole, splitBytes))
    guesses.push(await guessAt(planner, whole, range));
  return { ...plan, splits: await cutIntoSplits(planner, whole, guesses) };
}

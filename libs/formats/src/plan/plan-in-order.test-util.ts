import { cutIntoSplits, cutRanges, guessAt } from './planner';
import { withEncoding } from './survey-encoding';

/** All the steps of planning in one process. */
export async function planInOrder(planner, stored, splitBytes?) {
  const plan = await planner.planWhole(await withEncoding(await planner.open(stored), splitBytes));
  const [whole] = plan.splits;
  if (!whole) return plan;
  const guesses = [];
  for (const range of cutRanges(whole, splitBytes))
    guesses.push(await guessAt(planner, whole, range));
  return { ...plan, splits: await cutIntoSplits(planner, whole, guesses) };
}

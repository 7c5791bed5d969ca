// Which tables take an input's files, for their history.
import { UsageError } from '@headrace/base';
import type { Target } from '@headrace/io';
import { describeStep, originsOf, type Step, writingIn } from '../plan';
import type { Prepared } from './prepare';

const reaches = (input: Step, step: Step): boolean =>
  step === input || step.inputs.some((above) => reaches(input, above));

/** Whether its rows are looked up by others, and so must all be there. */
const isLookedUp = (input: Step, { plan }: Prepared): boolean =>
  plan.steps.some(({ kind, inputs }) => kind === 'join' && reaches(input, inputs[1]!));

export function fileTargets(input: Step, prepared: Prepared): Target[] {
  const writes = prepared.plan.writes.filter((step) => originsOf(step).includes(input));
  const choosy = writes.find(({ newFilesOnly }) => newFilesOnly);
  const other = writes.find(({ newFilesOnly }) => !newFilesOnly);
  if (choosy && (other || isLookedUp(input, prepared))) {
    throw new UsageError(
      `${describeStep(choosy)} skips the old files of ${describeStep(input)}, but ${other ? describeStep(other) : 'a join'} needs them all. Give every write of that input newFilesOnly, and join to another.`,
    );
  }
  // A table that is only ever replaced by what steps work out has no use for a history.
  const tracked = writes.filter(({ write, inputs }) => write !== 'replace' || inputs[0] === input);
  const byOutput = new Map(tracked.map((step) => [step.output, writingIn(step)]));
  return [...byOutput].map(([output, writing]) => ({ ...prepared.tables[output]!, ...writing }));
}

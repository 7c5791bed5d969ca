// What a plan knows of its rows' columns. A run does not check types, so this is what stands between
// a misspelt name and a column of NULLs.
import { didYouMean, listOf, quote, UserError } from '@headrace/base';
import { describeStep, type Step } from './plan';

/** Each column's BigQuery type, where that is known. */
type Columns = Map<string, string | undefined>;

const pick = (columns: Columns | undefined, names: readonly string[]): Columns =>
  new Map(names.map((name) => [name, columns?.get(name)]));

/** Undefined after an author's function, which may return any. */
export function columnsOf(step: Step): Columns | undefined {
  const above = step.inputs.map(columnsOf);
  switch (step.kind) {
    case 'csv':
    case 'json':
    case 'table':
      return step.columns && new Map(step.columns.map(([name, type]) => [name, type]));
    case 'select':
      return pick(above[0], step.columns);
    case 'aggregate':
      return new Map([...pick(above[0], step.keys), ...pick(undefined, step.names)]);
    case 'unmatched':
      return columnsOf(step.inputs[0]!.inputs[0]!);
    case 'filter':
    case 'warn':
    case 'distinct':
    case 'matched':
    case 'join':
    case 'union':
      return above.includes(undefined) ? undefined : new Map(above.flatMap((part) => [...part!]));
    default:
      return undefined;
  }
}

/** Whether rows may lack a column, because a union has mixed them with rows that have it. */
export function mayHaveGaps({ kind, inputs }: Step): boolean {
  return (
    kind === 'union' || (kind !== 'select' && kind !== 'aggregate' && inputs.some(mayHaveGaps))
  );
}

/** The columns that a step asks for by name, for each of its inputs. */
export function namedColumns(step: Step): string[][] {
  if (step.kind === 'join') return [step.left, step.right];
  if (step.kind === 'select' || step.kind === 'histogram') return [step.columns];
  if (step.kind !== 'aggregate') return [];
  return [[...step.keys, ...step.summaries.flatMap(({ column }) => column ?? [])]];
}

export function noSuchColumn(step: Step, name: string, known: string[]): string {
  const hint = didYouMean(name, known) || ` They have ${listOf(known)}.`;
  return `The step ${describeStep(step)} names the column ${quote(name)}, but its rows have none.${hint}`;
}

/** A row holds these as text, whose order is not theirs. */
const UNORDERED = ['BYTES', 'JSON', 'GEOGRAPHY', 'INTERVAL'];

const familyOf = (type: string): string =>
  /^(INTEGER|FLOAT|(BIG)?NUMERIC)$/.test(type) ? 'number' : type;

export function checkColumns(step: Step): void {
  const above = step.inputs.map(columnsOf);
  for (const [index, names] of namedColumns(step).entries()) {
    const unknown = names.find((name) => above[index]?.has(name) === false);
    if (unknown !== undefined)
      throw new UserError(noSuchColumn(step, unknown, [...above[index]!.keys()]));
  }
  for (const { summary, column = '' } of step.kind === 'aggregate' ? step.summaries : []) {
    const type = above[0]?.get(column) ?? '';
    if (summary === 'count' || !UNORDERED.includes(type)) continue;
    throw new UserError(
      `The step ${describeStep(step)} takes the ${summary} of ${column}, but a row holds ${type} as text, which has another order. Use a combiner.`,
    );
  }
  if (step.kind !== 'join') return;
  for (const [index, name] of step.left.entries()) {
    const [left, right] = [above[0]?.get(name), above[1]?.get(step.right[index]!)];
    if (!left || !right || familyOf(left) === familyOf(right)) continue;
    throw new UserError(
      `The step ${describeStep(step)} compares ${name} (${left}) with ${step.right[index]} (${right}). Convert one with map.`,
    );
  }
}

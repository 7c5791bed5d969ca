// 03/04/2025 and 1,234 each have two readings. Before a file is converted, each of its columns is
// searched for values that have only one, such as 31/01/2025 or 1,5.
import type { Field } from '@headrace/catalog';
import { possibleOrders } from './date-spelling';
import { epochVote } from './epoch';
import { Invalid } from './invalid';
import { CURRENCY_SIGN, possibleMarks } from './number-spelling';
import { type Convention, scalarConverter } from './scalars';

export interface Sighting {
  text: string;
  line: number;
}

/** What the values of one column show. */
export interface Evidence {
  /** The readings that some value alone allows. */
  proven: string[];
  /** The first value with two readings. One with a comma outranks one with a point. */
  doubt?: Sighting;
  /** The first such value with a currency sign, and the first with a zero at its end. */
  priced?: Sighting;
  padded?: Sighting;
  /** The first number with no mark. */
  whole?: Sighting;
  /** Above 0 where most runs of 9 or 10 digits can only be seconds since 1970. */
  epochVotes?: number;
}

export type Question = 'mark' | 'order';

const QUESTIONS: Partial<Record<Field['type'], Question>> = {
  INTEGER: 'mark',
  FLOAT: 'mark',
  NUMERIC: 'mark',
  BIGNUMERIC: 'mark',
  DATE: 'order',
  DATETIME: 'order',
  TIMESTAMP: 'order',
};

export const holdsNumbers = ({ type }: Field): boolean => QUESTIONS[type] === 'mark';

/** What a column leaves open once the flags are counted. */
export function openQuestion(field: Field, chosen: Convention): Question | undefined {
  const question = field.mode === 'REPEATED' ? undefined : QUESTIONS[field.type];
  return question && chosen[question] === undefined ? question : undefined;
}

function addDoubt(evidence: Evidence, doubt: Sighting): void {
  const known = evidence.doubt;
  const lead = known && Number(doubt.text.includes(',')) - Number(known.text.includes(','));
  if (!known || lead! > 0 || (lead === 0 && doubt.line < known.line)) evidence.doubt = doubt;
}

/** Takes the values of a split in the order of their lines. */
export function observe(evidence: Evidence, field: Field, text: string, line: number): void {
  const question = QUESTIONS[field.type]!;
  const readings: string[] = question === 'mark' ? possibleMarks(text) : possibleOrders(text);
  const reading = readings[0];
  if (readings.length > 1) {
    if (CURRENCY_SIGN.test(text)) evidence.priced ??= { text, line };
    if (/\.\d\d0/.test(text)) evidence.padded ??= { text, line };
    return addDoubt(evidence, { text, line });
  }
  if (!reading) {
    if (field.type === 'TIMESTAMP' && text[4] !== '-')
      evidence.epochVotes = (evidence.epochVotes ?? 0) + epochVote(text);
    else if (question === 'mark' && !evidence.whole && /^[^\d.,]*\d+[^\d.,]*$/.test(text))
      evidence.whole = { text, line };
    return;
  }
  if (evidence.proven.includes(reading)) return;
  // A value that is rejected anyway, such as 2,5 for an INTEGER, proves nothing.
  const value = scalarConverter(field, { [question]: reading })(text);
  if (!(value instanceof Invalid)) evidence.proven.push(reading);
}

export function mergeEvidence(parts: readonly Evidence[]): Evidence {
  const first = (key: 'priced' | 'padded' | 'whole'): Sighting | undefined =>
    parts.flatMap((part) => part[key] ?? []).sort((a, b) => a.line - b.line)[0];
  const merged: Evidence = {
    proven: [...new Set(parts.flatMap(({ proven }) => proven))],
    priced: first('priced'),
    padded: first('padded'),
    whole: first('whole'),
    epochVotes: parts.reduce((total, { epochVotes = 0 }) => total + epochVotes, 0),
  };
  for (const { doubt } of parts) if (doubt) addDoubt(merged, doubt);
  return merged;
}

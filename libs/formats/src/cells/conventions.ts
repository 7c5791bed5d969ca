import { quote, UserError } from '@headrace/base';
import type { Field } from '@headrace/catalog';
import type { DateOrder } from './date-spelling';
import { type Evidence, openQuestion, type Question } from './evidence';
import type { Convention } from './scalars';

const ADVICE: Record<Question, string> = {
  mark: 'Its mark could be a decimal mark or a thousands separator. Pass --decimal point or --decimal comma.',
  order: 'The day or the month could come first. Pass --date-order dmy or --date-order mdy.',
};

export interface CellFlags {
  decimal?: '.' | ',' | 'point' | 'comma';
  dateOrder?: DateOrder;
}

export const chosenConvention = ({ decimal, dateOrder }: CellFlags): Convention => ({
  mark: decimal === 'point' ? '.' : decimal === 'comma' ? ',' : decimal,
  order: dateOrder,
});

/** Each column's convention in one file. Fails where a value is left with two readings. */
export function settleConventions(
  file: { name: string; delimiter: string },
  fields: readonly Field[],
  evidence: readonly Evidence[],
  chosen: Convention,
): Convention[] {
  const provenAmong = (readings: string[]): string[] =>
    readings.filter((reading) => evidence.some(({ proven }) => proven.includes(reading)));
  const inFile = { mark: provenAmong(['.', ',']), order: provenAmong(['dmy', 'mdy']) };
  // 1.234 is how programs write a fraction, and locales with a decimal comma do not separate by commas.
  const writesPoints =
    !inFile.mark.includes(',') &&
    (inFile.mark.includes('.') || file.delimiter === ',' || file.delimiter === '');

  return fields.map((field, index) => {
    const question = openQuestion(field, chosen);
    const { proven, doubt, epochVotes } = evidence[index]!;
    if (!question) return { ...chosen, hasPointsInJson: writesPoints && !chosen.mark };
    const known = { ...chosen, isEpoch: epochVotes ? epochVotes > 0 : undefined };
    if (proven.length === 1) return { ...known, [question]: proven[0] };
    if (!doubt) return known;

    const isPoint = question === 'mark' && writesPoints && !doubt.text.includes(',');
    const [reading, other] = isPoint ? ['.'] : inFile[question];
    // A whole number with decimals speaks against the other columns.
    const contradicts = field.type === 'INTEGER' && reading && doubt.text.includes(reading);
    if (reading && !other && !contradicts) return { ...known, [question]: reading };

    const why = proven.length
      ? 'the column has values of both kinds'
      : other
        ? 'the other columns disagree'
        : 'no other value in the column settles it';
    throw new UserError(
      `${file.name}, line ${doubt.line}: ${quote(doubt.text)} in column ${field.name} is ambiguous, and ${why}. ${ADVICE[question]}`,
    );
  });
}

/**
 * Warns of points that were read as decimal marks, but look like thousands separators. A program
 * writes 12.5 beside 89, or 12.500 beside 89.000, and few prices have three decimals.
 */
export function conventionWarnings(
  file: string,
  fields: readonly Field[],
  evidence: readonly Evidence[],
  conventions: readonly Convention[],
): string[] {
  return evidence.flatMap(({ proven, priced, padded, whole }, index) => {
    const suspect = [whole && padded, priced].find((value) => value?.text.includes('.'));
    if (!suspect || proven.length > 0 || conventions[index]!.mark !== '.') return [];
    const beside = whole ? `, beside ${quote(whole.text)},` : '';
    return `${file}, line ${suspect.line}: ${quote(suspect.text)} in column ${fields[index]!.name}${beside} was read as a fraction. If its point separates thousands, pass --decimal comma; if not, --decimal point.`;
  });
}

import { listOf, quote } from '@headrace/base';
import { checkValue, type Comparable } from '../model/check-values';
import type { JsonPath, Report } from '../model/findings';
import { type Checks, describeType, type Field, type FieldType } from '../model/table';
import { patternFault, patternMatcher } from '../patterns/pattern';
import type { Column } from '../read/read-fields';
import { defaultFault, defaultLiterals } from './default-expression';

const DECIMAL = 'a number within the column’s digits, such as 12.5 or "12.5"';

/** The types that can have an `enum`, and how a value of each is written. */
const SPELLINGS: Partial<Record<FieldType, string>> = {
  STRING: 'text in double quotes, within any maxLength',
  BOOLEAN: 'true or false',
  INTEGER: 'a whole number of 64 bits, such as 10 or "10"',
  FLOAT: 'a finite number',
  NUMERIC: DECIMAL,
  BIGNUMERIC: DECIMAL,
  DATE: 'a real date such as "2025-01-31"',
  TIME: 'a time such as "13:45:30"',
  DATETIME: 'a real date and time such as "2025-01-31T13:45:30"',
  TIMESTAMP: 'a real time such as "2025-01-31T13:45:30Z" or "2025-01-31T13:45:30+01:00"',
};
const LISTED = Object.keys(SPELLINGS);
const ORDERED = LISTED.filter((type) => type !== 'STRING' && type !== 'BOOLEAN');
const TYPES: Record<keyof Checks, string[]> = {
  enum: LISTED,
  minimum: ORDERED,
  maximum: ORDERED,
  pattern: ['STRING'],
};

const isAbove = (a?: Comparable, b?: Comparable): boolean =>
  a !== undefined && b !== undefined && a > b;

/** The first check that the column's default breaks. Each row that took it would be rejected. */
function brokenByDefault(field: Field, checks: Checks): keyof Checks | undefined {
  const { defaultValueExpression: expression } = field;
  if (expression === undefined || defaultFault(field, expression)) return undefined;
  const held = (value?: Comparable): Comparable | undefined => checkValue(field, value);
  const values = defaultLiterals(expression).flatMap((literal) => held(literal) ?? []);
  const { enum: allowed, minimum, maximum, pattern } = checks;
  if (allowed && !values.every((value) => allowed.map(held).includes(value))) return 'enum';
  if (values.some((value) => isAbove(held(minimum), value))) return 'minimum';
  if (values.some((value) => isAbove(value, held(maximum)))) return 'maximum';
  const isMatched = pattern === undefined || values.map(String).every(patternMatcher(pattern));
  return isMatched ? undefined : 'pattern';
}

/** Holds a column's `checks` to its type, to each other, and to its default. */
export function checkChecks({ field, entry, name, path }: Column, report: Report): void {
  const fault = (at: JsonPath, words: string): void =>
    report('invalid-check', [...path, 'checks', ...at], `Column ${quote(name)} ${words}`);
  if (entry.checks?.enum?.length === 0)
    fault(
      ['enum'],
      'has an empty "enum", which no value could pass. List the values, or remove it.',
    );
  if (!field.checks) return;

  const unfit = (Object.keys(field.checks) as (keyof Checks)[]).filter(
    (key) => !TYPES[key].includes(field.type),
  );
  for (const key of unfit) {
    const fix = field.type === 'RECORD' ? 'Put it on one of its fields.' : 'Remove it.';
    fault([key], `is ${field.type}, but only ${listOf(TYPES[key])} can have "${key}". ${fix}`);
  }
  if (unfit.length) return;

  const held = (value: Comparable | undefined, ...at: JsonPath): Comparable | undefined => {
    const result = checkValue(field, value);
    if (value !== undefined && result === undefined) {
      const type = describeType({ ...field, mode: 'NULLABLE' });
      fault(
        at,
        `has ${quote(value)} in "${at[0]}", which ${type} cannot hold. Write ${SPELLINGS[field.type]}.`,
      );
    }
    return result;
  };
  const { minimum, maximum, pattern, enum: allowed = [] } = field.checks;
  const [least, most] = [held(minimum, 'minimum'), held(maximum, 'maximum')];
  if (isAbove(least, most))
    fault(
      ['minimum'],
      `has the minimum ${quote(minimum)}, which is above its maximum ${quote(maximum)}. Swap or correct them.`,
    );
  allowed.forEach((value, index) => held(value, 'enum', index));

  const wrong = pattern !== undefined && patternFault(pattern);
  if (wrong)
    report(
      'invalid-pattern',
      [...path, 'checks', 'pattern'],
      `The pattern of column ${quote(name)} ${wrong}`,
    );
  const broken = !wrong && brokenByDefault(field, field.checks);
  if (broken)
    report(
      'invalid-default',
      [...path, 'defaultValueExpression'],
      `Column ${quote(name)} has the default ${quote(field.defaultValueExpression)}, which breaks its check "${broken}": ${quote(field.checks[broken])}. Change one of them.`,
    );
}

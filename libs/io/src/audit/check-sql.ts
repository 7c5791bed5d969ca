// SQL that finds the values which break a column's checks.
import Big from 'big.js';
import { type Checks, type Field, re2Pattern } from '@headrace/catalog';
import { type AuditDialect, scaleOf } from './dialect';

/** A time without a zone is in UTC, whatever zone a project has as its default. */
function withZone(time: string): string {
  if (!time.includes(':')) return `${time} 00:00:00+00`;
  return /:[\d.]+$/.test(time) && !/[+-]\d+:\d+$/.test(time) ? `${time}+00` : time;
}

/** A limit with more decimals than the column keeps is moved inward, which passes the same values. */
function limitText(field: Field, limit: unknown, side: 'minimum' | 'maximum'): string {
  const [scale, text] = [scaleOf(field), String(limit)];
  if (scale === undefined) return field.type === 'TIMESTAMP' ? withZone(text) : text;
  const isOutward = Big(text).gt(0) === (side === 'minimum');
  return Big(text)
    .round(scale, isOutward ? Big.roundUp : Big.roundDown)
    .toFixed();
}

/** A condition on a value that is not NULL. */
function breaks(
  dialect: AuditDialect,
  field: Field,
  value: string,
  rule: keyof Checks,
  checks: Checks,
): string {
  const [comparable, odd] = [dialect.comparable(field, value), dialect.notANumber(field, value)];
  if (rule === 'pattern') return `NOT ${dialect.matches(comparable, re2Pattern(checks.pattern!))}`;
  const orOdd = odd ? ` OR ${odd}` : '';
  if (rule !== 'enum') {
    const limit = dialect.constant(field, limitText(field, checks[rule], rule));
    return `${comparable} ${rule === 'minimum' ? '<' : '>'} ${limit}${orOdd}`;
  }
  const allowed = checks.enum!.flatMap((one) => {
    const text = limitText(field, one, 'minimum');
    return text === limitText(field, one, 'maximum') ? dialect.constant(field, text) : [];
  });
  return allowed.length ? `${comparable} NOT IN (${allowed.join(', ')})${orOdd}` : 'TRUE';
}

/**
 * The text of a value in `holder` that breaks the rule, or NULL if none does.
 * @param path The stored columns from the top down to the one that has the rule.
 */
export function offendingValue(
  dialect: AuditDialect,
  holder: string,
  path: readonly Field[],
  rule: keyof Checks,
  checks: Checks,
): string {
  const within = (value: string, depth: number): string => {
    const [field, next] = [path[depth]!, path[depth + 1]];
    const item = field.mode === 'REPEATED' ? `headrace_item_${depth}` : value;
    const found = next
      ? within(dialect.member(item, next.name), depth + 1)
      : `CASE WHEN ${breaks(dialect, field, item, rule, checks)} THEN ${dialect.text(field, item)} END`;
    return field.mode === 'REPEATED' ? dialect.least(value, item, found) : found;
  };
  return within(`${holder}.${dialect.identifier(path[0]!.name)}`, 0);
}

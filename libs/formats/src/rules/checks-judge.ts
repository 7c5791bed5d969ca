import { listOf, quote, shorten } from '@headrace/base';
import {
  type Checks,
  checkValue,
  comparableFor,
  type Field,
  patternMatcher,
} from '@headrace/catalog';
import { columnReader } from '@headrace/io';
import { Rejected } from '../batches/rejected';
import type { Row } from '../values/row';

interface Rule {
  name: keyof Checks;
  expected: string;
  passes(value: unknown): boolean;
}

/** A value that breaks a rule. `path` leads to it, as in `.items[2].sku`. */
interface Breach {
  rule: Rule;
  value: string;
  path: string;
  /** The path without its indexes. */
  column: string;
}

type Find = (value: unknown) => Breach | undefined;

const shown = ({ type }: Field, value: unknown): string =>
  type === 'STRING' ? quote(value) : shorten(String(value), 80);

function rulesOf(field: Field): Rule[] {
  const { enum: listed, minimum, maximum, pattern } = field.checks ?? {};
  const comparable = comparableFor(field.type);
  const rules: Rule[] = [];
  if (listed) {
    const allowed = new Set(listed.map((value) => checkValue(field, value)));
    const expected = listOf(
      listed.map((value) => shown(field, value)),
      'or',
      10,
    );
    rules.push({ name: 'enum', expected, passes: (value) => allowed.has(comparable(value)) });
  }
  // NaN is neither at least nor at most anything, so it fails both.
  if (minimum !== undefined) {
    const least = checkValue(field, minimum)!;
    rules.push({
      name: 'minimum',
      expected: `at least ${minimum}`,
      passes: (value) => comparable(value) >= least,
    });
  }
  if (maximum !== undefined) {
    const most = checkValue(field, maximum)!;
    rules.push({
      name: 'maximum',
      expected: `at most ${maximum}`,
      passes: (value) => comparable(value) <= most,
    });
  }
  if (pattern !== undefined) {
    const matches = patternMatcher(pattern);
    rules.push({
      name: 'pattern',
      expected: `text that matches ${shorten(pattern, 200)}`,
      passes: (value) => matches(value as string),
    });
  }
  return rules;
}

function inScalar(field: Field, column: string): Find | undefined {
  const rules = rulesOf(field);
  if (rules.length === 0) return undefined;
  return (value) => {
    const rule = rules.find(({ passes }) => !passes(value));
    return rule && { rule, value: shown(field, value), path: '', column };
  };
}

const inArray =
  (find: Find): Find =>
  (items) => {
    for (const [index, item] of (items as unknown[]).entries()) {
      const breach = find(item);
      if (breach) return { ...breach, path: `[${index}]${breach.path}` };
    }
    return undefined;
  };

function inRecord(fields: readonly Field[], prefix: string): Find | undefined {
  const columns = fields.flatMap((field) => {
    const { name, mode } = field;
    const find = field.fields
      ? inRecord(field.fields, `${prefix}${name}.`)
      : inScalar(field, prefix + name);
    return find
      ? { name, read: columnReader(name), find: mode === 'REPEATED' ? inArray(find) : find }
      : [];
  });
  if (columns.length === 0) return undefined;
  return (record) => {
    for (const { name, read, find } of columns) {
      const value = read(record as Row);
      const breach = value === null || value === undefined ? undefined : find(value);
      if (breach) return { ...breach, path: `.${name}${breach.path}` };
    }
    return undefined;
  };
}

/**
 * Holds rows to their columns' `checks`, and names the first that a row breaks. The rows must have
 * passed a converter or `outputChecker`. Undefined if no column has checks.
 */
export function checksJudge(
  fields: readonly Field[],
): ((row: Row) => Rejected | undefined) | undefined {
  const find = inRecord(fields, '');
  if (!find) return undefined;
  return (row) => {
    const breach = find(row);
    if (!breach) return undefined;
    const { rule, value, path, column } = breach;
    return new Rejected(
      `${column} breaks ${rule.name}`,
      `Column ${path.slice(1)} has ${value}, which breaks its check "${rule.name}": expected ${rule.expected}.`,
    );
  };
}

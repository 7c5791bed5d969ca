import { remembering } from '@headrace/base';
import type { Field, FieldType } from '@headrace/catalog';
import { Invalid } from '../cells/invalid';
import type { JsonNode } from '../cells/json-tree';
import { MOST_REMEMBERED } from '../cells/key-matcher';
import { type Convention, scalarConverter } from '../cells/scalars';
import { inferredNames } from '../csv/inferred-names';

/** BigQuery's limit for records within records. */
const MAX_RECORD_DEPTH = 15;

/** An object with more keys than this is a map, whose keys are data. */
const MOST_MEMBERS = 1000;

const namesOf = remembering(
  (keys: string) => inferredNames(JSON.parse(keys) as string[]).map(({ name }) => name),
  MOST_REMEMBERED,
);

/** The narrowest first. Text in quotes is never a number: its writer chose the quotes. */
const CANDIDATES: Record<'number' | 'string', FieldType[]> = {
  number: ['INTEGER', 'NUMERIC', 'BIGNUMERIC', 'FLOAT'],
  string: ['DATE', 'TIME', 'DATETIME', 'TIMESTAMP'],
};

interface Candidate {
  type: FieldType;
  fits(text: string): boolean;
}

function isRuledOut(type: FieldType, { type: kind, value }: JsonNode): boolean {
  // A bare number is never enough to suggest a date or a time.
  if (kind === 'string') return /^-?[\d.]*$/.test(value) && !/\..*\./.test(value);
  if (type === 'INTEGER') return /[.e]/i.test(value);
  // Only a double is printed with an exponent.
  return type !== 'FLOAT' && /e/i.test(value);
}

/** All that has stood under one key, and so the narrowest column that takes it. */
export class JsonShape {
  private readonly kinds = new Set<JsonNode['type']>();
  private readonly members = new Map<string, JsonShape>();
  private items: JsonShape | undefined;
  private candidates: Partial<Record<JsonNode['type'], Candidate[]>> = {};
  private hasLongNumber = false;

  constructor(
    private readonly convention: Convention,
    private readonly depth = 0,
  ) {}

  see(node: JsonNode): void {
    const { type, keys, children, value } = node;
    this.kinds.add(type);
    if (keys) {
      if (this.depth > MAX_RECORD_DEPTH || (this.depth > 0 && this.isMap)) return;
      for (const [at, name] of namesOf(JSON.stringify(keys)).entries()) {
        if (!this.members.has(name))
          this.members.set(name, new JsonShape(this.convention, this.depth + 1));
        this.members.get(name)!.see(children![at]!);
      }
    } else if (children) {
      this.items ??= new JsonShape(this.convention, this.depth);
      for (const item of children) this.items.see(item);
    } else if (type === 'number' || type === 'string') {
      this.candidates[type] = (this.candidates[type] ?? this.candidatesFor(type)).filter(
        (candidate) => !isRuledOut(candidate.type, node) && candidate.fits(value),
      );
      if (type === 'number' && value.length > 15) this.hasLongNumber ||= !isDouble(value);
    }
  }

  get width(): number {
    return this.members.size;
  }

  /** @param warn Told of each column that has values of several kinds. */
  fields(warn: (message: string) => void, prefix = ''): Field[] {
    return [...this.members].map(([name, shape]) => {
      const isList = shape.kindsOfValue.join() === 'array' && shape.items!.fitsList;
      const single = isList ? shape.items! : shape;
      const { type, kindsOfValue: kinds } = single;
      if (kinds.length > 1)
        warn(
          `Column ${prefix}${name} has values of several kinds (${kinds.join(', ')}), so it is ${type}.`,
        );
      const field: Field = { name, type, mode: isList ? 'REPEATED' : 'NULLABLE' };
      return type === 'RECORD'
        ? { ...field, fields: single.fields(warn, `${prefix}${name}.`) }
        : field;
    });
  }

  private get isMap(): boolean {
    return this.members.size > MOST_MEMBERS;
  }

  private get kindsOfValue(): JsonNode['type'][] {
    return [...this.kinds].filter((kind) => kind !== 'null').sort();
  }

  /** A REPEATED column holds neither NULL nor arrays. */
  private get fitsList(): boolean {
    return !this.kinds.has('null') && !this.kinds.has('array');
  }

  private get type(): FieldType {
    const [kind, other] = this.kindsOfValue;
    if (kind === 'object' && !other && this.members.size > 0 && !this.isMap) return 'RECORD';
    if (this.kinds.has('object') || this.kinds.has('array')) return 'JSON';
    if (!kind || other) return 'STRING';
    if (kind === 'boolean') return 'BOOLEAN';
    // Beyond NUMERIC, only digits that a FLOAT would lose call for the widest type.
    const wrong = this.hasLongNumber ? 'FLOAT' : 'BIGNUMERIC';
    return this.candidates[kind]!.find(({ type }) => type !== wrong)?.type ?? 'STRING';
  }

  private candidatesFor(kind: 'number' | 'string'): Candidate[] {
    return CANDIDATES[kind].map((type) => {
      const convention: Convention = { ...this.convention, mark: '.' };
      const convert = scalarConverter({ name: '', type, mode: 'NULLABLE' }, convention);
      return { type, fits: (text) => !(convert(text) instanceof Invalid) };
    });
  }
}

/** Whether a number is written as a double prints, so that a FLOAT loses none of its digits. */
function isDouble(text: string): boolean {
  const digits = (number: string): string => number.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
  const isWhole = !/[.e]/i.test(text);
  const { length } = digits(text);
  return (
    !isWhole &&
    (digits(Number(text).toPrecision(Math.min(length, 17) || 1)) === digits(text) ||
      digits(String(Number(text))) === digits(text))
  );
}

import { didYouMean, listOf, quote } from '@headrace/base';
import { compact, present } from '../model/compact';
import type { JsonPath, Report } from '../model/findings';
import type { Pruned } from './shape';
import { type Field, FIELD_TYPES, type FieldType, type Mode, MODES } from '../model/table';
import { type FieldEntry, toNumber } from '../model/table-file';

const TYPES = new Map<string, FieldType>([
  ...FIELD_TYPES.map((type): [string, FieldType] => [type, type]),
  ...Object.entries<FieldType>({
    INT64: 'INTEGER',
    FLOAT64: 'FLOAT',
    BOOL: 'BOOLEAN',
    STRUCT: 'RECORD',
    DECIMAL: 'NUMERIC',
    BIGDECIMAL: 'BIGNUMERIC',
    INT: 'INTEGER',
    SMALLINT: 'INTEGER',
    BIGINT: 'INTEGER',
    TINYINT: 'INTEGER',
    BYTEINT: 'INTEGER',
  }),
]);

/** What people bring from other databases, and what BigQuery calls it. */
const TYPE_HINTS: [RegExp, string][] = [
  [/^(ARRAY|LIST)\b|\[\]$/, 'An array is the element’s type with "mode": "REPEATED".'],
  [/^(STRUCT|OBJECT|MAP)\b/, 'Use "RECORD", with its columns in "fields".'],
  [/^RANGE\b/, 'Use "RANGE", with "rangeElementType": {"type": "DATE"}.'],
  [/^(BIG)?(NUMERIC|DECIMAL)\s*\(/, 'Give the size as "precision" and "scale".'],
  [/^(STRING|BYTES)\s*\(/, 'Give the size as "maxLength".'],
  [/^(N?(VAR)?CHAR|TEXT|UUID|STR$)/, 'Use "STRING".'],
  [/^(DOUBLE|REAL|FLOAT32)/, 'Use "FLOAT".'],
  [/^(LONG|INT32)/, 'Use "INTEGER".'],
];

export const isTypeName = (text: string): boolean => TYPES.has(text.toUpperCase());

/** Whether `text` is a slip for a type, or another database's word for one. */
export const resemblesType = (text: string): boolean =>
  TYPE_HINTS.some(([pattern]) => pattern.test(text.toUpperCase())) ||
  didYouMean(text, TYPES.keys()) !== '';

const PASSED_ON = [
  'dataPolicies',
  'dataPolicyList',
  'dataGovernanceTagsInfo',
  'generatedColumn',
  'timestampPrecision',
  'categories',
  'foreignTypeDefinition',
];

/** The provider cannot send it, so passing it on would be a change on every plan. */
const DEFAULT_PRECISION = 'timestampPrecision 6';

/** A column with the entry it was read from, for the checks that point into the file. */
export interface Column {
  field: Field;
  entry: Pruned<FieldEntry>;
  path: JsonPath;
  /** The dotted name from the top of the table. */
  name: string;
  parent: Column | undefined;
  /** 1 for a top-level column. */
  depth: number;
}

/** An entry whose name or type is missing or faulty. */
export type UnreadColumn = Pick<Column, 'entry' | 'parent'>;

/** Reads a list of columns into canonical form, and appends each to `found` at any depth. */
export function readFields(
  entries: Pruned<FieldEntry[]>,
  path: JsonPath,
  report: Report,
  found: { columns: Column[]; unread: UnreadColumn[] },
  parent?: Column,
): Field[] {
  const fields: Field[] = [];
  for (const [index, entry] of entries.entries()) {
    if (!entry) continue;
    if (entry.name === undefined || entry.type === undefined) {
      found.unread.push({ entry, parent });
      continue;
    }
    const entryPath = [...path, index];
    const type = readType(entry.type, [...entryPath, 'type'], report);
    const mode = readMode(entry.mode, [...entryPath, 'mode'], report);
    if (!type) {
      found.unread.push({ entry, parent });
      continue;
    }

    const field = canonicalField(entry, entry.name, type, mode);
    const name = parent ? `${parent.name}.${field.name}` : field.name;
    const column = { field, entry, path: entryPath, name, parent, depth: (parent?.depth ?? 0) + 1 };
    fields.push(field);
    found.columns.push(column);
    if (type === 'RECORD') {
      const childPath = [...entryPath, 'fields'];
      field.fields = readFields(entry.fields ?? [], childPath, report, found, column);
    }
  }
  return fields;
}

export function readType(written: string, path: JsonPath, report: Report): FieldType | undefined {
  const upper = written.toUpperCase();
  const type = TYPES.get(upper);
  if (type) return type;
  const hint = TYPE_HINTS.find(([pattern]) => pattern.test(upper))?.[1];
  const fix = hint ? ` ${hint}` : didYouMean(written, TYPES.keys());
  const allowed = listOf(FIELD_TYPES.filter((name) => name !== 'INTERVAL'));
  report('unknown-type', path, `${quote(written)} is not a type.${fix} The types are ${allowed}.`);
  return undefined;
}

function readMode(written: string | null | undefined, path: JsonPath, report: Report): Mode {
  if (!written) return 'NULLABLE';
  const mode = MODES.find((name) => name === written.toUpperCase());
  if (mode) return mode;
  const message = `${quote(written)} is not a mode.${didYouMean(written, MODES)} The modes are ${listOf(MODES)}.`;
  report('unknown-mode', path, message);
  return 'NULLABLE';
}

function canonicalField(
  entry: Pruned<FieldEntry>,
  name: string,
  type: FieldType,
  mode: Mode,
): Field {
  const passedOn = PASSED_ON.filter(
    (key) => key in entry && `${key} ${Reflect.get(entry, key)}` !== DEFAULT_PRECISION,
  );
  return compact({
    name,
    type,
    mode,
    description: entry.description || undefined,
    maxLength: toNumber(entry.maxLength),
    precision: toNumber(entry.precision),
    // BigQuery does not store a scale of 0.
    scale: toNumber(entry.scale) || undefined,
    roundingMode:
      entry.roundingMode?.toUpperCase().replace('ROUNDING_MODE_UNSPECIFIED', '') || undefined,
    rangeElementType: TYPES.get(entry.rangeElementType?.type?.toUpperCase() ?? ''),
    defaultValueExpression: entry.defaultValueExpression || undefined,
    policyTags: present(entry.policyTags?.names),
    collation: entry.collation || undefined,
    declines: present([
      entry.collation === '' ? ('collation' as const) : undefined,
      /UNSPECIFIED$/i.test(entry.roundingMode ?? '') ? ('roundingMode' as const) : undefined,
    ]),
    passedOn: passedOn.length
      ? Object.fromEntries(passedOn.map((key) => [key, Reflect.get(entry, key)]))
      : undefined,
  });
}

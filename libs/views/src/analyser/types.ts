// Between BigQuery's fields and ZetaSQL's type messages.
import type { Field, FieldType } from '@headrace/catalog';

export interface TypeMessage {
  typeKind: string;
  arrayType?: { elementType: TypeMessage };
  rangeType?: { elementType: TypeMessage };
  structType?: { field?: { fieldName?: string; fieldType: TypeMessage }[] };
}

const KINDS: Record<FieldType, string> = {
  STRING: 'TYPE_STRING',
  BYTES: 'TYPE_BYTES',
  INTEGER: 'TYPE_INT64',
  FLOAT: 'TYPE_DOUBLE',
  BOOLEAN: 'TYPE_BOOL',
  NUMERIC: 'TYPE_NUMERIC',
  BIGNUMERIC: 'TYPE_BIGNUMERIC',
  TIMESTAMP: 'TYPE_TIMESTAMP',
  DATE: 'TYPE_DATE',
  TIME: 'TYPE_TIME',
  DATETIME: 'TYPE_DATETIME',
  GEOGRAPHY: 'TYPE_GEOGRAPHY',
  JSON: 'TYPE_JSON',
  RECORD: 'TYPE_STRUCT',
  RANGE: 'TYPE_RANGE',
  INTERVAL: 'TYPE_INTERVAL',
};
const TYPES = new Map(Object.entries(KINDS).map(([type, kind]) => [kind, type as FieldType]));

export function typeOf(field: Omit<Field, 'name'>): TypeMessage {
  const { type, mode, fields = [], rangeElementType = 'DATE' } = field;
  if (mode === 'REPEATED') {
    const elementType = typeOf({ ...field, mode: 'NULLABLE' });
    return { typeKind: 'TYPE_ARRAY', arrayType: { elementType } };
  }
  const typeKind = KINDS[type];
  if (type === 'RANGE')
    return { typeKind, rangeType: { elementType: { typeKind: KINDS[rangeElementType] } } };
  if (type !== 'RECORD') return { typeKind };
  const parts = fields.map((each) => ({ fieldName: each.name, fieldType: typeOf(each) }));
  return { typeKind, structType: { field: parts } };
}

/** As in BigQuery's results, a STRUCT's field goes by its place if its name is missing or taken. */
export function memberNames(written: readonly (string | undefined)[]): string[] {
  const keys = written.map((name) => name?.toLowerCase());
  return written.map((name, index) => {
    if (name && keys.indexOf(keys[index]) === index) return name;
    let made = `_field_${index + 1}`;
    while (keys.includes(made)) made += '_';
    return made;
  });
}

/** A view's column, which is never REQUIRED. Undefined if BigQuery has no such type. */
export function fieldOf(name: string, message: TypeMessage): Field | undefined {
  const { typeKind, structType, rangeType } = message.arrayType?.elementType ?? message;
  const type = TYPES.get(typeKind);
  if (!type) return undefined;
  const field: Field = { name, type, mode: message.arrayType ? 'REPEATED' : 'NULLABLE' };
  if (rangeType) return { ...field, rangeElementType: TYPES.get(rangeType.elementType.typeKind) };
  if (type !== 'RECORD') return field;
  const members = structType?.field ?? [];
  const names = memberNames(members.map(({ fieldName }) => fieldName));
  const fields = members.map(({ fieldType }, index) => fieldOf(names[index]!, fieldType));
  if (fields.length === 0) return undefined;
  return fields.every((each) => each !== undefined) ? { ...field, fields } : undefined;
}

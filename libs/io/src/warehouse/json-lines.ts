import { quote, UserError } from '@headrace/base';
import type { Field } from '@headrace/catalog';

type Encode = (value: unknown) => string;

function valueEncoder(field: Field, name: string): Encode {
  switch (field.type) {
    case 'RECORD':
      return objectEncoder(field.fields ?? [], name);
    // Quoted, so that no JSON parser on the way rounds it to a double.
    case 'INTEGER':
      return (value) => `"${value as number | bigint}"`;
    case 'FLOAT':
      return (value) => (Number.isFinite(value) ? String(value) : `"${value as number}"`);
    // Valid JSON has line breaks only between its tokens.
    case 'JSON':
      return (value) => (value as string).replace(/[\r\n]/g, ' ');
    case 'STRING':
      return (value) => JSON.stringify(withinMaxLength(value as string, field, name));
    default:
      return (value) => JSON.stringify(value);
  }
}

function withinMaxLength(text: string, { maxLength = Infinity }: Field, name: string): string {
  if (text.length <= maxLength || [...text].length <= maxLength) return text;
  throw new UserError(
    `${name} allows ${maxLength} characters, but the pipeline wrote ${quote(text)}. Raise its maxLength.`,
  );
}

function fieldEncoder(field: Field, name: string): Encode {
  const encode = valueEncoder(field, name);
  if (field.mode === 'REPEATED') {
    return (values) => `[${((values ?? []) as unknown[]).map(encode).join(',')}]`;
  }
  return (value) => {
    if (value !== null && value !== undefined) return encode(value);
    if (field.mode === 'NULLABLE') return 'null';
    throw new UserError(`${name} is REQUIRED, but the pipeline wrote no value to it.`);
  };
}

/** Encodes a row of `owner` as one JSON object, which both warehouses load by column name. */
export function objectEncoder(fields: readonly Field[], owner: string): Encode {
  const members = fields.map((field, index) => ({
    name: field.name,
    prefix: `${index ? ',' : ''}${JSON.stringify(field.name)}:`,
    encode: fieldEncoder(field, `${owner}.${field.name}`),
    // A column called "constructor" must not find Object's.
    isInherited: field.name in Object.prototype,
  }));
  return (object) => {
    const row = object as Record<string, unknown>;
    let json = '{';
    for (const { name, prefix, encode, isInherited } of members) {
      json += prefix + encode(isInherited && !Object.hasOwn(row, name) ? null : row[name]);
    }
    return `${json}}`;
  };
}

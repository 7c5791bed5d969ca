import { describeType, type Field, type FieldType, type Table } from '../table/table';

const VALUE_TYPES: Record<Exclude<FieldType, 'RECORD'>, string> = {
  STRING: 'string',
  BYTES: 'string',
  INTEGER: 'number | bigint',
  FLOAT: 'number',
  BOOLEAN: 'boolean',
  NUMERIC: 'string',
  BIGNUMERIC: 'string',
  TIMESTAMP: 'string',
  DATE: 'string',
  TIME: 'string',
  DATETIME: 'string',
  GEOGRAPHY: 'string',
  JSON: 'string',
  INTERVAL: 'string',
  RANGE: '{ start: string | null; end: string | null }',
};

/** `address_match.results` as `AddressMatchResults`. */
function pascalCase(name: string): string {
  const words = name.split(/[^\p{ID_Continue}]|_/u);
  const joined = words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join('');
  return /^\p{ID_Start}/u.test(joined) ? joined : `_${joined}`;
}

/** A documentation comment that no description can break out of. */
export function docComment(text: string, indent = ''): string {
  return `${indent}/** ${text.replace(/\s+/g, ' ').replaceAll('*/', '*\\/').trim()} */\n`;
}

function objectType(fields: readonly Field[], indent: string): string {
  const inner = `${indent}  `;
  const members = fields.map((field) => {
    const key = /^[A-Za-z_]\w*$/.test(field.name) ? field.name : JSON.stringify(field.name);
    const value =
      field.type === 'RECORD' ? objectType(field.fields ?? [], inner) : VALUE_TYPES[field.type];
    const member = {
      REQUIRED: `${key}: ${value}`,
      NULLABLE: `${key}?: ${value} | null`,
      REPEATED: `${key}?: Array<${value}>`,
    }[field.mode];
    const comment = docComment(`${describeType(field)}. ${field.description ?? ''}`, inner);
    return `${comment}${inner}${member};\n`;
  });
  return `{\n${members.join('')}${indent}}`;
}

/** A type name for each table. Tables whose names differ only in punctuation are numbered. */
export function rowTypeNames(tables: readonly Table[]): Map<string, string> {
  const uses = new Map<string, number>();
  return new Map(
    tables.map(({ id }) => {
      const name = `${pascalCase(id)}Row`;
      const use = (uses.get(name) ?? 0) + 1;
      uses.set(name, use);
      return [id, use === 1 ? name : `${name}${use}`];
    }),
  );
}

/** One interface for each table. */
export function rowTypes(tables: readonly Table[]): string[] {
  const names = rowTypeNames(tables);
  return tables.map(({ id, description, fields }) => {
    const comment = docComment(`A row of ${id}. ${description ?? ''}`);
    return `${comment}export interface ${names.get(id)} ${objectType(fields, '')}\n`;
  });
}

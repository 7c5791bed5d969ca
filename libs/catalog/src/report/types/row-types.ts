import { checkValue } from '../../model/check-values';
import { describeType, type Field, type FieldType, type Table } from '../../model/table';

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

/** How a table's rows are typed. */
interface Form {
  suffix: string;
  values: typeof VALUE_TYPES;
  /** Marks a column that may be left out. */
  optional: string;
  /** What may follow the digits of an INTEGER. */
  integerSuffixes: string[];
}

/** As a DoFn writes them. */
const WRITTEN: Form = {
  suffix: 'Row',
  values: VALUE_TYPES,
  optional: '?',
  integerSuffixes: ['', 'n'],
};

/** As a pipeline in rows reads them. */
export const READ: Form = {
  suffix: 'Record',
  values: {
    ...VALUE_TYPES,
    INTEGER: 'bigint',
    NUMERIC: 'headrace.Decimal',
    BIGNUMERIC: 'headrace.Decimal',
  },
  optional: '',
  integerSuffixes: ['n'],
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

/** Decimals and times of day have no one literal for each value, so they keep their type. */
function enumType(field: Field, { integerSuffixes }: Form): string | undefined {
  if (!['STRING', 'INTEGER', 'FLOAT', 'BOOLEAN', 'DATE'].includes(field.type)) return undefined;
  const literals = field.checks?.enum?.flatMap((listed) => {
    const value = checkValue(field, listed);
    return typeof value === 'bigint'
      ? integerSuffixes.map((suffix) => `${value}${suffix}`)
      : JSON.stringify(value);
  });
  return literals && [...new Set(literals)].join(' | ');
}

export function objectType(fields: readonly Field[], indent: string, form: Form): string {
  const inner = `${indent}  `;
  const members = fields.map((field) => {
    const key = /^[A-Za-z_]\w*$/.test(field.name) ? field.name : JSON.stringify(field.name);
    const value =
      field.type === 'RECORD'
        ? objectType(field.fields ?? [], inner, form)
        : (enumType(field, form) ?? form.values[field.type]);
    const member = {
      REQUIRED: `${key}: ${value}`,
      NULLABLE: `${key}${form.optional}: ${value} | null`,
      REPEATED: `${key}${form.optional}: Array<${value}>`,
    }[field.mode];
    const comment = docComment(`${describeType(field)}. ${field.description ?? ''}`, inner);
    return `${comment}${inner}${member};\n`;
  });
  return `{\n${members.join('')}${indent}}`;
}

/** A type name for each table. Tables whose names differ only in punctuation are numbered. */
export function rowTypeNames(tables: readonly Table[], form = WRITTEN): Map<string, string> {
  const uses = new Map<string, number>();
  return new Map(
    tables.map(({ id }) => {
      const name = `${pascalCase(id)}${form.suffix}`;
      const use = (uses.get(name) ?? 0) + 1;
      uses.set(name, use);
      return [id, use === 1 ? name : `${name}${use}`];
    }),
  );
}

/** One interface for each table. */
export function rowTypes(tables: readonly Table[], form = WRITTEN): string[] {
  const names = rowTypeNames(tables, form);
  return tables.map(({ id, description, fields }) => {
    const comment = docComment(`A row of ${id}. ${description ?? ''}`);
    return `${comment}export interface ${names.get(id)} ${objectType(fields, '', form)}\n`;
  });
}

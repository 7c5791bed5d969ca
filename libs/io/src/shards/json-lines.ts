import Big from 'big.js';
import type { Field } from '@headrace/catalog';
import { limiter } from './column-limits';
import { columnsReader } from './column-reader';
import type { Shard } from './shard';

type Encode = (value: unknown) => string;

function elementEncoder(field: Field, owner: string): Encode {
  switch (field.type) {
    case 'RECORD':
      return objectEncoder(field.fields ?? [], `${owner}.${field.name}`);
    // Quoted, so that no JSON parser on the way rounds it to a double.
    case 'INTEGER':
      return (value) => `"${value as number | bigint}"`;
    case 'NUMERIC':
    case 'BIGNUMERIC':
      return (value) =>
        typeof value === 'bigint' || value instanceof Big
          ? `"${value.toString()}"`
          : JSON.stringify(value);
    case 'FLOAT':
      return (value) =>
        Object.is(value, -0)
          ? '-0.0'
          : Number.isFinite(value)
            ? String(value)
            : `"${value as number}"`;
    // Valid JSON has line breaks only between its tokens.
    case 'JSON':
      return (value) => (value as string).replace(/[\r\n]/g, ' ');
    default:
      return (value) => JSON.stringify(value);
  }
}

/** Encodes a column's value, which is not null, as JSON. */
function jsonEncoder(field: Field, owner: string): Encode {
  const encode = elementEncoder(field, owner);
  return field.mode === 'REPEATED'
    ? (values) => `[${(values as unknown[]).map(encode).join(',')}]`
    : encode;
}

function objectEncoder(fields: readonly Field[], owner: string): Encode {
  const members = fields.map((field) => ({
    key: `${JSON.stringify(field.name)}:`,
    limit: limiter(field, owner),
    encode: jsonEncoder(field, owner),
    // There BigQuery may take `null` for JSON's own null. A key that is left out is always NULL.
    omitsNull: field.type === 'JSON',
  }));
  const read = columnsReader(fields.map(({ name }) => name));
  return (row) => {
    const values = read(row as object);
    let json = '{';
    let separator = '';
    for (let index = 0; index < members.length; index++) {
      const { key, limit, encode, omitsNull } = members[index]!;
      const value = limit(values[index]);
      if (value === null && omitsNull) continue;
      json += separator + key + (value === null ? 'null' : encode(value));
      separator = ',';
    }
    return `${json}}`;
  };
}

export class JsonLinesShard implements Shard {
  readonly extension = 'jsonl';
  bytes = 0;
  private readonly chunks: Buffer[] = [];
  private readonly encode: Encode;

  constructor(table: string, columns: readonly Field[]) {
    this.encode = objectEncoder(columns, table);
  }

  add(rows: readonly object[]): void {
    const chunk = Buffer.from(rows.map((row) => `${this.encode(row)}\n`).join(''));
    this.chunks.push(chunk);
    this.bytes += chunk.length;
  }

  finish(): Uint8Array[] {
    return this.chunks;
  }
}

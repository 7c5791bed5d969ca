// Between the values of a row and ZetaSQL's value messages, in protobuf's JSON form.
import type { Field, FieldType } from '@headrace/catalog';
import { type Row, rowMaker } from '@headrace/formats';
import * as packed from './packed-values';

/** It has one key, which tells the type, or none for NULL. */
export type ValueMessage = Record<string, unknown>;

type Convert = (value: never) => unknown;
type Coding = [key: string, encode: Convert, decode: Convert];

const same: Convert = (value) => value;

const decimal = (key: string, scale: number): Coding => [
  key,
  (value) => packed.packDecimal(value, scale),
  (value) => packed.unpackDecimal(value, scale),
];

const SCALARS: Partial<Record<FieldType, Coding>> = {
  STRING: ['stringValue', same, same],
  BYTES: ['bytesValue', same, same],
  JSON: ['jsonValue', same, same],
  BOOLEAN: ['boolValue', same, same],
  INTEGER: ['int64Value', String, BigInt],
  FLOAT: ['doubleValue', (value) => (Number.isFinite(value) ? value : String(value)), Number],
  NUMERIC: decimal('numericValue', 9),
  BIGNUMERIC: decimal('bignumericValue', 38),
  DATE: ['dateValue', packed.packDate, packed.unpackDate],
  TIME: ['timeValue', packed.packTime, packed.unpackTime],
  DATETIME: ['datetimeValue', packed.packDatetime, packed.unpackDatetime],
  TIMESTAMP: [
    'timestampValue',
    same,
    (text: string) => `${text.slice(0, 19)}.${text.slice(20, -1).padEnd(6, '0')}Z`,
  ],
  INTERVAL: ['intervalValue', packed.packInterval, packed.unpackInterval],
};

interface Codec<Value = unknown, Message = ValueMessage> {
  encode(value: Value): Message;
  decode(message: Message): Value;
}

function codingOf(field: Field): Coding {
  if (field.mode === 'REPEATED') {
    const item = valueCodec({ ...field, mode: 'NULLABLE' });
    return [
      'arrayValue',
      (items: unknown[]) => ({ element: items.map(item.encode) }),
      ({ element = [] }: { element?: ValueMessage[] }) => element.map(item.decode),
    ];
  }
  if (field.type === 'RECORD') {
    const record = rowCodec(field.fields!);
    return [
      'structValue',
      (row: Row) => ({ field: record.encode(row) }),
      (struct: { field?: ValueMessage[] }) => record.decode(struct.field ?? []),
    ];
  }
  if (field.type === 'RANGE') {
    const { encode, decode } = valueCodec({ ...field, type: field.rangeElementType! });
    return [
      'rangeValue',
      ({ start, end }: Row) => ({ start: encode(start), end: encode(end) }),
      ({ start = {}, end = {} }: Record<string, ValueMessage>) => ({
        start: decode(start),
        end: decode(end),
      }),
    ];
  }
  const refuse = (): never => {
    throw new Error(`The evaluator has no values of type ${field.type}.`);
  };
  return SCALARS[field.type] ?? ['', refuse, refuse];
}

function valueCodec(field: Field): Codec {
  const [key, encode, decode] = codingOf(field);
  return {
    encode: (value) =>
      value === null || value === undefined ? {} : { [key]: encode(value as never) },
    decode(message) {
      if (key in message) return decode(message[key] as never);
      const [other] = Object.keys(message);
      if (other)
        throw new Error(`The evaluator gave ${other} for the ${field.type} ${field.name}.`);
      // As in BigQuery's results, a NULL array comes out empty.
      return field.mode === 'REPEATED' ? [] : null;
    },
  };
}

/** A column that a row lacks is NULL. */
export function rowCodec(fields: readonly Field[]): Codec<Row, ValueMessage[]> {
  const codecs = fields.map(valueCodec);
  const makeRow = rowMaker(fields.map(({ name }) => name));
  return {
    encode: (row) =>
      fields.map(({ name }, at) => codecs[at]!.encode(Object.hasOwn(row, name) ? row[name] : null)),
    decode: (cells) => makeRow(codecs.map(({ decode }, at) => decode(cells[at]!))),
  };
}

import type { Field } from '@headrace/catalog';
import { exportKey } from '@headrace/io';
import type { Row } from '../values/row';

function exported(value: unknown, field: Field): unknown {
  if (value === null) return null;
  if (Array.isArray(value)) return value.map((item) => exported(item, field));
  if (field.type === 'RANGE') return value;
  if (!field.fields) return Object.is(value, -0) ? '-0' : String(value);
  return Object.fromEntries(
    field.fields.map((member, at) => [
      exportKey(member.name, at),
      exported((value as Row)[member.name], member),
    ]),
  );
}

/** Rows as the local warehouse exports them, for `readExport`. */
export function exportLines(rows: readonly Row[], columns: readonly Field[]): string {
  const cell = (value: unknown, field: Field): string =>
    value === null ? '' : JSON.stringify(exported(value, field));
  return rows
    .map((row) => `${columns.map((field) => cell(row[field.name], field)).join('\t')}\n`)
    .join('');
}

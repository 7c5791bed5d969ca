// Spellings of a column that BigQuery takes, but returns otherwise.
import { isDeepStrictEqual } from 'node:util';
import { quote } from '@headrace/base';
import type { Column } from '../read/read-fields';
import type { ColumnRule } from './column-rule';

const REPLACING_TYPE = /^(STRUCT|(BIG)?DECIMAL|(SMALL|BIG|TINY|BYTE)?INT)$/i;

/** Headrace's stack sends the canonical form. These help those who give Terraform the file itself. */
export function canonicalFormRules(): ColumnRule[] {
  const advice = (written: string, outcome: string, fix: string): string =>
    `has ${written}. Given this file directly, not through Headrace’s stack, Terraform ${outcome}. ${fix}.`;
  const [replaces, updates] = [
    'may replace the table on every plan',
    'shows a change on every plan',
  ];
  const emptyValues = [
    ['mode', '', replaces],
    ['fields', [], replaces],
    ['fields', null, updates],
    ['scale', '0', updates],
    ['collation', '', updates],
  ] as const;
  return [
    [
      'non-canonical',
      'type',
      ({ entry, field }) =>
        REPLACING_TYPE.test(entry.type!) &&
        advice(`the type ${quote(entry.type)}`, replaces, `Write "${field.type}"`),
    ],
    ...emptyValues.map(([key, empty, outcome]): ColumnRule => [
      'non-canonical',
      key,
      ({ entry, field }) =>
        !(key === 'fields' && field.type === 'RECORD') &&
        isDeepStrictEqual(entry[key], empty) &&
        advice(`"${key}": ${JSON.stringify(empty)}`, outcome, 'Remove it'),
    ]),
    ...(['maxLength', 'precision', 'scale'] as const).map((key): ColumnRule => [
      'non-canonical',
      key,
      ({ entry }) =>
        typeof entry[key] === 'number' &&
        advice(
          `"${key}" as a number`,
          'fails at apply, which in a replacement is after the delete',
          `Write "${entry[key]}" in quotes`,
        ),
    ]),
  ];
}

/** What in a column differs from the form BigQuery returns so that the provider sees a break. */
export function replacingSpelling({ entry, field }: Column): string | false {
  if (entry.type !== field.type && REPLACING_TYPE.test(entry.type!))
    return `the type ${quote(entry.type)}, which BigQuery returns as "${field.type}"`;
  if (entry.mode === '') return '"mode": "", which BigQuery does not return';
  const hasNoFields = field.type !== 'RECORD' && entry.fields?.length === 0;
  return hasNoFields && '"fields": [], which BigQuery does not return';
}

import { isDeepStrictEqual } from 'node:util';
import { characters, listOf, quote } from '@headrace/base';
import type { Report } from '../model/findings';
import type { Column } from '../read/read-fields';
import type { FieldType } from '../model/table';
import { defaultFault } from './default-expression';
import type { CheckRule } from '../model/check-rules';

/** One rule: the key that it points at, and what is wrong with a column, if anything. */
type ColumnRule = [
  rule: CheckRule,
  key: string,
  fault: (column: Column) => string | false | undefined,
];

const RESERVED_PREFIX =
  /^(_TABLE_|_FILE_|_PARTITION|_ROW_TIMESTAMP|__ROOT__|_COLIDENTIFIER|_CHANGE_SEQUENCE_NUMBER|_CHANGE_TYPE|_CHANGE_TIMESTAMP)/i;
const NEVER_IN_A_NAME = /[^\p{L}\p{N}\p{M}\p{Pc}\p{Pd}\s&%=+:'<>#|]/u;
const CLASSIC_NAME = /^[A-Za-z_][A-Za-z0-9_]*$/;
const POLICY_TAG = /^projects\/[^/]+\/locations\/[^/]+\/taxonomies\/[^/]+\/policyTags\/[^/]+$/;
const ROUNDING_MODES = ['ROUND_HALF_AWAY_FROM_ZERO', 'ROUND_HALF_EVEN'];
const RANGE_TYPES = ['DATE', 'DATETIME', 'TIMESTAMP'];
const DECIMALS: FieldType[] = ['NUMERIC', 'BIGNUMERIC'];
const REPLACING_TYPE = /^(STRUCT|(BIG)?DECIMAL|(SMALL|BIG|TINY|BYTE)?INT)$/i;
const MAX_RECORD_DEPTH = 15;

function onlyOn(key: keyof Column['entry'], types: FieldType[]): ColumnRule[2] {
  return ({ entry, field }) =>
    (entry[key] ?? '') !== '' &&
    !types.includes(field.type) &&
    `is ${field.type}, but only ${listOf(types)} can have "${key}". Remove it.`;
}

/** Why no column can have this name, in words that follow "Column X". */
export function columnNameFault(name: string): string | undefined {
  if (name.trim() === '') return 'has an empty name. Give it one.';
  if (characters(name, 300) > 300)
    return `has a name of ${characters(name)} characters, but the limit is 300. Shorten it.`;
  const forbidden = NEVER_IN_A_NAME.exec(name)?.[0];
  return forbidden && `has ${quote(forbidden)} in its name. Use letters, digits and underscores.`;
}

/** The same for a top-level column, whose name must not start like one of BigQuery's own. */
export function reservedPrefix(name: string): string | undefined {
  const prefix = RESERVED_PREFIX.exec(name)?.[0];
  return prefix && `starts with ${quote(prefix)}, which BigQuery reserves. Rename it.`;
}

function sizeFault({ field, entry }: Column, key: 'precision' | 'scale'): string | false {
  if (!DECIMALS.includes(field.type)) return false;
  const [maxScale, maxWhole] = field.type === 'NUMERIC' ? [9, 29] : [38, 38];
  const { precision, scale = 0 } = field;
  const isScaleInRange = scale >= 0 && scale <= maxScale;
  if (key === 'scale') {
    if (precision === undefined && (entry.scale ?? null) !== null)
      return 'has a scale but no precision. Add "precision".';
    return !isScaleInRange && `has the scale ${scale}, but ${field.type} allows 0 to ${maxScale}.`;
  }
  return (
    precision !== undefined &&
    isScaleInRange &&
    (precision - scale < 1 || precision - scale > maxWhole) &&
    `has the precision ${precision}, but ${field.type} with a scale of ${scale} allows ${scale + 1} to ${scale + maxWhole}.`
  );
}

const COLUMN_RULES: ColumnRule[] = [
  ['invalid-column-name', 'name', ({ field }) => columnNameFault(field.name)],
  ['reserved-column-name', 'name', ({ field, parent }) => !parent && reservedPrefix(field.name)],
  ['awkward-column-name', 'name', ({ field, parent }) => parent && reservedPrefix(field.name)],
  [
    'awkward-column-name',
    'name',
    ({ field: { name } }) => {
      if (/^_field_/i.test(name))
        return 'starts with "_field_", like the names that BigQuery makes up. Consider renaming it.';
      if (CLASSIC_NAME.test(name) || name.trim() === '' || NEVER_IN_A_NAME.test(name)) return false;
      return 'has a flexible name, which external tables and the Storage APIs do not take as it is. Prefer A-Z, digits and underscores, and no digit first.';
    },
  ],
  [
    'uncertain-type',
    'type',
    ({ field }) =>
      field.type === 'INTERVAL' &&
      'is INTERVAL, which BigQuery may not take in a schema file. Try it in dev first.',
  ],
  [
    'no-columns',
    'type',
    ({ field, entry }) =>
      field.type === 'RECORD' &&
      !entry.fields?.length &&
      'is a RECORD without columns. List them in "fields".',
  ],
  [
    'fields-on-scalar',
    'fields',
    ({ field, entry }) =>
      field.type !== 'RECORD' &&
      !!entry.fields?.length &&
      `is ${field.type}, but has "fields". Make it a RECORD, or remove them.`,
  ],
  [
    'nesting-too-deep',
    'type',
    ({ field, depth }) =>
      field.type === 'RECORD' &&
      depth === MAX_RECORD_DEPTH + 1 &&
      `is a RECORD at level ${depth}, but the limit is ${MAX_RECORD_DEPTH}. Flatten it, or make it JSON.`,
  ],
  [
    'near-limit',
    'type',
    ({ field, depth }) =>
      field.type === 'RECORD' &&
      depth === MAX_RECORD_DEPTH &&
      `is a RECORD at level ${depth}. If BigQuery counts its fields as a level, that is over the limit of ${MAX_RECORD_DEPTH}.`,
  ],
  [
    'description-too-long',
    'description',
    ({ field: { description = '' } }) =>
      characters(description, 1024) > 1024 &&
      `has a description of ${characters(description)} characters, but the limit is 1,024. Shorten it.`,
  ],
  ['invalid-max-length', 'maxLength', onlyOn('maxLength', ['STRING', 'BYTES'])],
  [
    'invalid-max-length',
    'maxLength',
    ({ field: { maxLength = 1 } }) =>
      maxLength < 1 &&
      `has the maxLength ${maxLength}, but it must be 1 or more. Remove it for no limit.`,
  ],
  ['invalid-precision', 'precision', onlyOn('precision', DECIMALS)],
  ['invalid-precision', 'scale', onlyOn('scale', DECIMALS)],
  ['invalid-precision', 'precision', (column) => sizeFault(column, 'precision')],
  ['invalid-precision', 'scale', (column) => sizeFault(column, 'scale')],
  ['invalid-rounding-mode', 'roundingMode', onlyOn('roundingMode', DECIMALS)],
  [
    'invalid-rounding-mode',
    'roundingMode',
    ({ field: { roundingMode } }) =>
      roundingMode !== undefined &&
      !ROUNDING_MODES.includes(roundingMode) &&
      `has the rounding mode ${quote(roundingMode)}. Use ${listOf(ROUNDING_MODES, 'or')}.`,
  ],
  ['invalid-range', 'rangeElementType', onlyOn('rangeElementType', ['RANGE'])],
  [
    'invalid-range',
    'rangeElementType',
    ({ field, entry }) =>
      field.type === 'RANGE' &&
      !RANGE_TYPES.includes(field.rangeElementType ?? '') &&
      `is a RANGE of ${quote(entry.rangeElementType?.type ?? null)}. Give it "rangeElementType": {"type": ...} with ${listOf(RANGE_TYPES, 'or')}.`,
  ],
  [
    'invalid-default',
    'defaultValueExpression',
    ({ field, parent }) =>
      field.defaultValueExpression !== undefined &&
      (parent
        ? 'has a default, but only a top-level column can. Remove it.'
        : defaultFault(field, field.defaultValueExpression)),
  ],
  [
    'invalid-policy-tags',
    'policyTags',
    ({ field: { policyTags, type } }) => {
      if (!policyTags) return false;
      if (type === 'RECORD') return 'is a RECORD, which cannot have a policy tag. Tag its fields.';
      if (policyTags.length > 1)
        return `has ${policyTags.length} policy tags, but the limit is 1. Keep one.`;
      return (
        !POLICY_TAG.test(policyTags[0]!) &&
        `has the policy tag ${quote(policyTags[0])}. Write it as projects/P/locations/L/taxonomies/T/policyTags/N.`
      );
    },
  ],
  ['invalid-collation', 'collation', onlyOn('collation', ['STRING'])],
  [
    'invalid-collation',
    'collation',
    ({ field: { collation = 'und:ci' } }) =>
      collation !== 'und:ci' &&
      `has the collation ${quote(collation)}. Use "und:ci", or remove it.`,
  ],
  [
    'unmanaged-key',
    'name',
    ({ field: { passedOn } }) =>
      passedOn &&
      `has ${listOf(Object.keys(passedOn))}, which the Terraform provider may not send. Check the table after a deploy.`,
  ],
  ...canonicalFormRules(),
];

/** Headrace's stack sends the canonical form. These help those who give Terraform the file itself. */
function canonicalFormRules(): ColumnRule[] {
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

// Most columns have no other keys. A rule can fault a key that is absent only in a RANGE.
const USUAL_KEYS = ['name', 'type', 'mode', 'description'];
const USUAL_RULES = COLUMN_RULES.filter(([, key]) => USUAL_KEYS.includes(key));
const isUsual = ({ entry, field }: Column): boolean =>
  field.type !== 'RANGE' && Object.keys(entry).every((key) => USUAL_KEYS.includes(key));

export function checkColumn(column: Column, report: Report): void {
  for (const [rule, key, fault] of isUsual(column) ? USUAL_RULES : COLUMN_RULES) {
    const message = fault(column);
    if (message) report(rule, [...column.path, key], `Column ${quote(column.name)} ${message}`);
  }
}

import { characters, listOf, quote } from '@headrace/base';
import type { Report } from '../model/findings';
import type { Column } from '../read/read-fields';
import type { FieldType } from '../model/table';
import { canonicalFormRules } from './canonical-form';
import { COLUMN_NAME_RULES } from './column-names';
import type { ColumnRule } from './column-rule';
import { defaultFault } from './default-expression';

const POLICY_TAG = /^projects\/[^/]+\/locations\/[^/]+\/taxonomies\/[^/]+\/policyTags\/[^/]+$/;
const ROUNDING_MODES = ['ROUND_HALF_AWAY_FROM_ZERO', 'ROUND_HALF_EVEN'];
const RANGE_TYPES = ['DATE', 'DATETIME', 'TIMESTAMP'];
const DECIMALS: FieldType[] = ['NUMERIC', 'BIGNUMERIC'];
const MAX_RECORD_DEPTH = 15;

function onlyOn(key: keyof Column['entry'], types: FieldType[]): ColumnRule[2] {
  return ({ entry, field }) =>
    (entry[key] ?? '') !== '' &&
    !types.includes(field.type) &&
    `is ${field.type}, but only ${listOf(types)} can have "${key}". Remove it.`;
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
  ...COLUMN_NAME_RULES,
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

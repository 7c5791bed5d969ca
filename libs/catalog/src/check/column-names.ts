import { characters, quote } from '@headrace/base';
import type { ColumnRule } from './column-rule';

const RESERVED_PREFIX =
  /^(_TABLE_|_FILE_|_PARTITION|_ROW_TIMESTAMP|__ROOT__|_COLIDENTIFIER|_CHANGE_SEQUENCE_NUMBER|_CHANGE_TYPE|_CHANGE_TIMESTAMP)/i;
const NEVER_IN_A_NAME = /[^\p{L}\p{N}\p{M}\p{Pc}\p{Pd}\s&%=+:'<>#|]/u;
const CLASSIC_NAME = /^[A-Za-z_][A-Za-z0-9_]*$/;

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

export const COLUMN_NAME_RULES: ColumnRule[] = [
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
];

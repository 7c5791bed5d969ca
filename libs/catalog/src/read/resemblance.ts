// Whether something is meant as columns, in a repository that also holds rows, settings and APIs.
import { didYouMean, isObject } from '@headrace/base';
import tableSchema from '../../json-schemas/table.json';
import { MODES } from '../model/table';
import { isTypeName, resemblesType } from './read-fields';
import { hasPlaceholder } from './template-text';

/** Whether `key` is one of `known`, or a slip for one. Snake case is another tool's spelling. */
export const isMeantAs = (key: string, known: readonly string[]): boolean =>
  known.includes(key) || (!key.includes('_') && didYouMean(key, known) !== '');

const COLUMN_KEYS = Object.keys(tableSchema.definitions.field.properties);

/** Keys that rows, parameters and other systems' fields have beside a name and a type. */
const FOREIGN_KEY =
  /^(id|in|default|value|required|nullable|doc|schema|indexed|internalType|jsonPath|displayName)$/;

function isColumn(entry: unknown): boolean {
  if (!isObject(entry)) return false;
  const text = (wanted: string): string => {
    const value = entry[Object.keys(entry).find((key) => key.toLowerCase() === wanted) ?? wanted];
    return typeof value === 'string' ? value : '';
  };
  const [name, type] = [text('name'), text('type')];
  if (MODES.some((mode) => mode === text('mode').toUpperCase())) return Boolean(name || type);
  const isUpperCase = type === type.toUpperCase();
  if (name && isUpperCase && isTypeName(type)) return true;

  const keys = Object.keys(entry);
  if (keys.some((key) => FOREIGN_KEY.test(key))) return false;
  const others = keys.filter((key) => !isMeantAs(key, COLUMN_KEYS)).length;
  if (isTypeName(type)) return others <= 1;
  // Short words, such as "book", are a slip away from a type by chance.
  const isSlip = (isUpperCase || type.length > 4) && resemblesType(type);
  return name !== '' && others === 0 && (isSlip || hasPlaceholder(type));
}

const SAMPLE = 20;

/** A faulty schema is still one, so a third of its entries is enough. */
export function isColumnList(value: unknown): value is unknown[] {
  if (!Array.isArray(value)) return false;
  const sample = value.slice(0, SAMPLE).filter(isObject);
  const columns = sample.filter(isColumn).length;
  return columns > 0 && columns * 3 >= sample.length;
}

const PAIR = /\b(\w{1,300})["']?[ \t]*[:=][ \t]*(["']?)([\w${]+)/g;
const PLAIN_TYPE =
  /^(STRING|BYTES|INTEGER|INT64|FLOAT|FLOAT64|(BIG)?NUMERIC|BOOL|BOOLEAN|TIMESTAMP|DATE|DATETIME)$/;

/** The names, types and modes in text that is not JSON, such as YAML or HCL. Empty if it has no columns. */
export function columnWords(text: string, needsQuotes: boolean): string[] {
  const pairs = Array.from(text.matchAll(PAIR), ([, key = '', quote, value = '']) => ({
    key,
    value,
    isText: !needsQuotes || quote !== '',
  }));
  return pairs.flatMap(({ key, value, isText }, at) => {
    if (!isText || !isTypeName(value)) return [];
    const near = pairs.slice(Math.max(0, at - 2), at + 3);
    const isNamed = key === 'type' && near.some((pair) => pair.key === 'name');
    const isType =
      value === value.toUpperCase()
        ? isNamed || (PLAIN_TYPE.test(value) && !/._?type$/i.test(key))
        : isNamed && !near.some((pair) => FOREIGN_KEY.test(pair.key));
    if (!isType) return [];
    return near
      .filter((pair) => pair.key === key || /^(name|mode)$/.test(pair.key))
      .map((pair) => `${pair.key}=${pair.value}`);
  });
}

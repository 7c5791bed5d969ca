// Outside a catalog, the columns may lie anywhere in an object that the repository's Terraform takes apart.
import { isObject } from '@headrace/base';
import tableSchema from '../../json-schemas/table.json';
import type { JsonPath } from '../model/findings';
import { STORAGE_KEYS } from '../model/table-file';
import { isColumnList, isMeantAs } from './resemblance';

/** One table within a file. */
export interface TablePart {
  at: JsonPath;
  /** A list of columns, or a table resource. */
  value: unknown;
  /** Tells it from the file's other tables, whatever their order. */
  label: string;
  /** The keys around it that are not BigQuery's. */
  wrapper: Record<string, unknown>;
}

const TABLE_KEYS = Object.keys(tableSchema.properties).filter((key) => !STORAGE_KEYS.includes(key));
const OTHER_TABLE_KEYS = Object.keys(tableSchema.patternProperties).map((keys) => new RegExp(keys));
const NAMING_KEYS = ['table_id', 'tableId', 'table_name', 'tableName', 'table', 'name', 'id'];
const MAX_WRAPPERS = 8;

const keeping = (
  object: Record<string, unknown>,
  keeps: (key: string) => boolean,
): Record<string, unknown> =>
  Object.fromEntries(Object.entries(object).filter(([key]) => keeps(key)));

/** Avro and Spark have "fields" too. */
const isOtherSchema = ({ type, fields }: Record<string, unknown>): boolean =>
  (type === 'record' || type === 'struct') && Array.isArray(fields);

function isResource(object: Record<string, unknown>): boolean {
  const { schema, fields, view, materializedView, externalDataConfiguration: external } = object;
  return (
    isColumnList(isObject(schema) ? schema['fields'] : fields) ||
    [view, materializedView].some((each) => isObject(each) && typeof each['query'] === 'string') ||
    (isObject(external) && 'sourceUris' in external)
  );
}

/** A table with nothing in it yet, or with a slip in the one key that it needs. */
function isSketch(object: Record<string, unknown>): boolean {
  const [key = '', ...others] = Object.keys(object);
  const list = object[key];
  const isList = Array.isArray(list) && (list.length === 0 || isColumnList(list));
  return isList && others.length === 0 && key !== 'files' && isMeantAs(key, ['fields']);
}

function resourceIn(object: Record<string, unknown>): Pick<TablePart, 'value' | 'wrapper'> {
  const isGoogles = (key: string): boolean =>
    STORAGE_KEYS.includes(key) ||
    OTHER_TABLE_KEYS.some((keys) => keys.test(key)) ||
    isMeantAs(key, TABLE_KEYS);
  if (Object.keys(object).every(isGoogles)) return { value: object, wrapper: {} };
  // A wrapper may use one of Google's words its own way, as in "clustering": ["day"].
  const isOwn = (key: string): boolean =>
    !isGoogles(key) || (key !== 'fields' && Array.isArray(object[key]));
  return { value: keeping(object, (key) => !isOwn(key)), wrapper: keeping(object, isOwn) };
}

function parsed(text: string): unknown {
  try {
    return /^\s*\[/.test(text) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

function labelOf(entry: unknown, index: string): string {
  const names = isObject(entry) ? NAMING_KEYS.map((key) => entry[key]) : [];
  const dataset = isObject(entry) ? (entry['dataset_id'] ?? entry['dataset']) : undefined;
  const name = names.find((each) => typeof each === 'string') ?? index;
  return typeof dataset === 'string' ? `${dataset}.${name}` : name;
}

const SETTINGS_KEY =
  /(^|_)(param(eter)?s|arg(ument)?s|inputs|outputs|var(iable)?s|options|flags|settings|props)$/i;

/** Parameters have names and types too, but no modes, and their types are not in upper case. */
const isSettingsList = (list: unknown[], at: JsonPath): boolean =>
  SETTINGS_KEY.test(String(at.at(-1))) &&
  !list.some(
    (entry) => isObject(entry) && ('mode' in entry || /^[A-Z\d]+$/.test(String(entry['type']))),
  );

export function findTables(json: unknown, at: JsonPath = []): TablePart[] {
  // Terraform's own `schema` attribute is JSON inside text.
  const value = typeof json === 'string' && at.at(-1) === 'schema' ? parsed(json) : json;
  if (isColumnList(value))
    return isSettingsList(value, at) ? [] : [{ at, value, label: '', wrapper: {} }];
  if (typeof value !== 'object' || value === null || at.length > MAX_WRAPPERS) return [];
  if (isObject(value)) {
    if (isOtherSchema(value)) return [];
    if (isResource(value) || (at.length === 0 && isSketch(value)))
      return [{ at, label: '', ...resourceIn(value) }];
  }

  const children = Object.entries(value).map(
    ([key, child]) => [key, child, findTables(child, [...at, key])] as const,
  );
  const rest = children.filter(([, , parts]) => isObject(value) && parts.length === 0);
  const wrapper = Object.fromEntries(rest.map(([key, child]) => [key, child]));
  const isOnly = children.length - rest.length === 1;
  const step = (key: string, child: unknown): string =>
    !isObject(value)
      ? labelOf(child, key)
      : isOnly && /^(schema|columns|fields)$/.test(key)
        ? ''
        : key;
  return children.flatMap(([key, child, parts]) =>
    parts.map((part) => ({
      ...part,
      label: [step(key, child), part.label].filter(Boolean).join('.'),
      wrapper: { ...wrapper, ...part.wrapper },
    })),
  );
}

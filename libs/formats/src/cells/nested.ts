import { listOf, quote } from '@headrace/base';
import type { Field } from '@headrace/catalog';
import { rowMaker } from '../values/row';
import { Invalid } from './invalid';
import { parseJson } from './json-text';
import { type JsonNode, repeatedKey } from './json-tree';
import { type KeyMatch, keyMatcher } from './key-matcher';
import { type Convention, type ConvertText, scalarConverter } from './scalars';

/** Converts one node of the JSON in `source`. `node` is undefined for a key that is absent. */
type ConvertNode = (node: JsonNode | undefined, source: string) => unknown;

/** What differs between a JSON file and the JSON in a CSV cell, where a key must be a field's name. */
export interface InFile {
  /** Told the path of each key that matches no field. */
  onUnknown(path: string): void;
  /** Whether a string in a JSON column is the text of its value, rather than the value. */
  isJsonText(value: string, field: Field): boolean;
}

const textOf = ({ start, end }: JsonNode, source: string): string => source.slice(start, end);

function invalidAt(expected: string, node: JsonNode | undefined, source: string): Invalid {
  const text = node?.children ? textOf(node, source) : (node?.value ?? '');
  return new Invalid(expected, { path: '', text });
}

/** For a single value or an item of an array. */
const whenNull = ({ mode }: Field, node: JsonNode | undefined, source: string): Invalid | null =>
  mode === 'NULLABLE' ? null : invalidAt('a value, not NULL', node, source);

const below = (step: string, { expected, inner }: Invalid): Invalid =>
  new Invalid(expected, { path: step + inner!.path, text: inner!.text });

export const describeClash = ([first, second]: [string, string]): string =>
  first === second
    ? `the key ${quote(first)} only once`
    : `only one of the keys ${quote(first)} and ${quote(second)}, which name one column`;

/** Gives the places of the fields' keys, or what was expected of them. */
function placeFinder(
  fields: readonly Field[],
  inFile?: InFile,
): (keys: string[]) => KeyMatch['places'] | string {
  if (inFile) {
    const match = keyMatcher(fields);
    return (keys) => {
      const { places, unknown, clash } = match(keys);
      for (const key of unknown) inFile.onUnknown(key);
      return clash ? describeClash(clash) : places;
    };
  }
  const indexes = new Map(fields.map(({ name }, index) => [name.toLowerCase(), index]));
  return (keys) => {
    const places = fields.map(() => -1);
    for (const [place, key] of keys.entries()) {
      const index = indexes.get(key.toLowerCase());
      if (index === undefined || places[index] !== -1)
        return `only the keys ${listOf(fields.map(({ name }) => name))}, once each, and not ${quote(key)}`;
      places[index] = place;
    }
    return places;
  };
}

function recordConverter(record: Field, convention: Convention, outer?: InFile): ConvertNode {
  const fields = record.fields!;
  const inFile = outer && {
    ...outer,
    onUnknown: (path: string): void => outer.onUnknown(`${record.name}.${path}`),
  };
  const converters = fields.map((field) => nodeConverter(field, convention, inFile));
  const findPlaces = placeFinder(fields, inFile);
  const makeRow = rowMaker(fields.map(({ name }) => name));
  const values: unknown[] = fields.map(() => null);
  return (node, source) => {
    if (!node || node.type === 'null') return whenNull(record, node, source);
    if (!node.keys) return invalidAt('a JSON object', node, source);
    const places = findPlaces(node.keys);
    if (typeof places === 'string') return invalidAt(places, node, source);
    for (let index = 0; index < fields.length; index++) {
      const place = places[index]!;
      const value = converters[index]!(place < 0 ? undefined : node.children![place], source);
      if (value instanceof Invalid) return below(`.${fields[index]!.name}`, value);
      values[index] = value;
    }
    return makeRow(values);
  };
}

function scalarNodeConverter(field: Field, convention: Convention, inFile?: InFile): ConvertNode {
  const { type } = field;
  const fromText = scalarConverter(field, convention);
  // A JSON number is read from its digits, and has a point whatever the file's convention.
  const fromLiteral = scalarConverter(field, { mark: '.' });
  // Programs write exact decimals as strings.
  const takesPoints = convention.hasPointsInJson && /^(FLOAT|(BIG)?NUMERIC)$/.test(type);
  const takesAnyJson = type === 'JSON' || type === 'GEOGRAPHY' || type === 'RANGE';

  function fromWholeJson(node: JsonNode, source: string): unknown {
    if (node.type === 'string' && inFile?.isJsonText(node.value, field))
      return fromText(node.value);
    const twice = inFile ? repeatedKey(node) : undefined;
    return twice === undefined
      ? fromLiteral(textOf(node, source))
      : new Invalid(describeClash([twice, twice]));
  }
  const takesOnlyStrings = inFile !== undefined && type === 'BYTES';

  return (node, source) => {
    if (!node || node.type === 'null') return whenNull(field, node, source);
    let value: unknown;
    if (node.type === 'string' && type !== 'JSON') {
      const isPlain = takesPoints && /^-?\d+\.\d+$/.test(node.value);
      value = (isPlain ? fromLiteral : fromText)(node.value);
    } else if (takesAnyJson) value = fromWholeJson(node, source);
    else if (node.children) value = new Invalid(`a single ${type}`);
    else value = takesOnlyStrings ? new Invalid('base64 in quotes') : fromLiteral(node.value);
    return value instanceof Invalid ? invalidAt(value.expected, node, source) : value;
  };
}

export function nodeConverter(field: Field, convention: Convention, inFile?: InFile): ConvertNode {
  const convert =
    field.type === 'RECORD'
      ? recordConverter(field, convention, inFile)
      : scalarNodeConverter(field, convention, inFile);
  if (field.mode !== 'REPEATED') return convert;

  return (node, source) => {
    if (!node || node.type === 'null') return [];
    if (node.type !== 'array') return invalidAt('a JSON array', node, source);
    const children = node.children!;
    const items = new Array<unknown>(children.length);
    for (let index = 0; index < children.length; index++) {
      const item = convert(children[index], source);
      if (item instanceof Invalid) return below(`[${index}]`, item);
      items[index] = item;
    }
    return items;
  };
}

/** The converter for a RECORD or REPEATED column, whose cells are JSON text. */
export function nestedConverter(field: Field, convention: Convention): ConvertText {
  const convert = nodeConverter(field, convention);
  const notJson =
    field.mode === 'REPEATED'
      ? 'a JSON array such as ["a", "b"]'
      : 'a JSON object such as {"key": 1}';
  return (text) => {
    const tree = parseJson(text);
    return tree instanceof Invalid
      ? new Invalid(`${tree.expected}: ${notJson}`)
      : convert(tree, text);
  };
}

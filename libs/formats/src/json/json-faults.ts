import { countLineBreaks, listOf, quote } from '@headrace/base';
import { Rejected } from '../batches/rejected';
import type { JsonFault, JsonNode } from '../cells/json-tree';
import { FAULTS } from '../csv/row-faults';
import type { JsonRecord } from './value-scanner';

const ADVICE: [start: RegExp, advice: string][] = [
  [/^(NaN|-?Infinity)/, ' Put NaN and Infinity in quotes.'],
  [/^(\/[/*]|#)/, ' JSON has no comments.'],
  [/^```/, ' Remove the Markdown fence.'],
  [/^('|(True|False|None)\b)/, ' If Python printed this, write it with json.dumps.'],
];

export function invalidJson({ text, line }: JsonRecord, { at, expected }: JsonFault): Rejected {
  const before = text.slice(0, at);
  const breaks = countLineBreaks(before);
  const place = breaks ? `on line ${line + breaks}` : `at character ${at + 1}`;
  const found = at < text.length ? `has ${quote(text.slice(at, at + 20).toWellFormed())}` : 'ends';
  const advice = ADVICE.find(([pattern]) => pattern.test(text.slice(at)))?.[1] ?? '';
  const comma = /^[\]}]/.test(text.slice(at)) && before.trimEnd().endsWith(',');
  return new Rejected(
    'invalid JSON',
    `The row is not valid JSON: it ${found} ${place}, expected ${expected}.${comma ? ' Remove the comma before it.' : advice}`,
  );
}

export const notAnObject = ({ type }: JsonNode): Rejected =>
  new Rejected(
    'not an object',
    `The row is a JSON ${type}: expected an object with a key for each column, such as {"id": 1}.`,
  );

export function unwrapAdvice(key: string): string {
  const path = /^[a-z_]\w*$/i.test(key) ? key : 'KEY';
  return `If the rows are in the array under ${quote(key)}, take them out first: jq -c '.${path}[]' FILE > rows.jsonl`;
}

/** The key of the first array of objects, where an API puts its rows. */
export const wrappingKey = ({ keys, children }: JsonNode): string | undefined =>
  keys!.find((_, at) => children![at]!.type === 'array' && children![at]!.children![0]?.keys);

export function noKnownKey(object: JsonNode, columns: readonly string[]): Rejected {
  const key = wrappingKey(object);
  return new Rejected(
    'no key is a column',
    `None of the keys ${listOf(object.keys!.map(quote))} is a column: expected ${listOf(columns, 'or')}.` +
      (key === undefined ? '' : ` ${unwrapAdvice(key)}`),
  );
}

export function tooLong(head: string): Rejected {
  const { reason, message } = FAULTS['too-long'];
  const key = /"([^"\\]*)"\s*:\s*\[\s*\{/.exec(head)?.[1];
  return new Rejected(reason, key === undefined ? message : `${message} ${unwrapAdvice(key)}`);
}

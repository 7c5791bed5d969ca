// What the start of a file shows: whether it is JSON, and how its records are set apart.
import { LINE_BREAK, quote, UserError } from '@headrace/base';

export type JsonForm = 'JSON lines' | 'a JSON array' | 'JSON objects';

const SAMPLE_LINES = 100;

const firstLines = (head: string): string[] =>
  head
    .trimStart()
    .split(LINE_BREAK, 10 * SAMPLE_LINES)
    .filter((line) => line.trim())
    .slice(0, SAMPLE_LINES);

const isWholeObject = (line: string): boolean =>
  /^\ufeff?\{/.test(line) && line.trimEnd().endsWith('}');

/** Strict, because a CSV file may start with a bracket, or have JSON as a title or in a cell. */
export function looksLikeJson(head: string): boolean {
  if (!/^\s*(\[\s*)?\{\s*("[^\r\n]*?"\s*:|\})|^\s*\[\s*\]\s*$/.test(head.slice(0, 4096)))
    return false;
  const [, ...others] = firstLines(head);
  const json = others.filter((line) => /^\s*([[\]{}]|"[^"]*"\s*:)|^\s/.test(line));
  return json.length * 2 >= others.length;
}

export function refuseJson(file: string, head: string): void {
  if (!looksLikeJson(head)) return;
  throw new UserError(
    `${file} is JSON, not CSV. Load it with \`headrace run json-load --input-json FILE --table TABLE\`.`,
  );
}

/** Undefined if there is nothing but white space. */
export function detectForm(file: string, head: string): JsonForm | undefined {
  const lines = firstLines(head);
  const [first] = lines;
  if (first === undefined) return undefined;
  if (!lines.some((line) => /^\s*[[{]/.test(line))) {
    const advice = first.startsWith('<')
      ? 'It looks like XML or a web page. Did the download fail?'
      : 'If it is CSV, load it with `headrace run csv-load --input-csv FILE --table TABLE`.';
    throw new UserError(`${file} is not JSON: it starts with ${quote(first)}. ${advice}`);
  }
  const areLines = lines.length > 1 && lines.filter(isWholeObject).length * 2 >= lines.length;
  if (/^\s*\[\s*[{\]]/.test(head) || (first.startsWith('[') && !areLines)) return 'a JSON array';
  if (areLines) return 'JSON lines';
  // The records of an array may follow a title or a comment, which is then an error row.
  return lines.some((line) => line.startsWith('[')) && !first.startsWith('{')
    ? 'a JSON array'
    : 'JSON objects';
}

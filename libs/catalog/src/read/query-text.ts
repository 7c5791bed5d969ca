// What can be told of a query's file without knowing SQL: where its comments and strings are.
import type { CheckRule } from '../model/check-rules';

const TOKEN =
  /(?<comment>(?:--|#).*|\/\*[^]*?\*\/)|(?<quote>'''|"""|['"`])|[\p{L}\p{N}_]+|\/\*[^]*|\S/gu;

interface Token {
  text: string;
  at: number;
  isComment: boolean;
}

/** The index after the string or quoted name whose contents start at `from`. */
function endOfQuoted(text: string, from: number, quote: string): number {
  for (let at = from; at < text.length; at += text[at] === '\\' ? 2 : 1)
    if (text.startsWith(quote, at)) return at + quote.length;
  return text.length;
}

export function tokensOf(text: string): Token[] {
  const [pattern, tokens] = [new RegExp(TOKEN), [] as Token[]];
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const { comment, quote } = match.groups!;
    if (quote) pattern.lastIndex = endOfQuoted(text, pattern.lastIndex, quote);
    const at = match.index;
    tokens.push({ text: text.slice(at, pattern.lastIndex), at, isComment: comment !== undefined });
  }
  return tokens;
}

const isDialect = ({ text }: Token): boolean => /^#\s*(standard|legacy)SQL\s*$/i.test(text);

/** The first comment, or run of line comments, without its markers. A blank line ends it. */
function descriptionOf(text: string, leading: readonly Token[]): string | undefined {
  const [first, ...rest] = leading.filter((token) => !isDialect(token));
  if (!first) return undefined;
  const isBlock = ({ text }: Token): boolean => text.startsWith('/*');
  const run = [first];
  for (const token of isBlock(first) ? [] : rest) {
    if (isBlock(token) || /\n\s*\n/.test(text.slice(run.at(-1)!.at, token.at))) break;
    run.push(token);
  }
  const lines = isBlock(first)
    ? first.text
        .slice(2, -2)
        .split('\n')
        .map((line) => line.replace(/^\s*\*+(?=\s|$)/, ''))
    : run.map((token) => token.text.replace(/^(-{2,}|#+)/, ''));
  const description = lines.map((line) => line.trim()).join('\n');
  return description.trim() || undefined;
}

export interface QueryText {
  sql: string;
  description?: string;
  /** Why the text is not one query, with an index into `sql`. */
  fault?: { rule: CheckRule; message: string; at: number };
}

function faultOf(text: string, leading: Token[], code: Token[]): QueryText['fault'] {
  const fault = (message: string, at = 0): QueryText['fault'] => ({
    rule: 'not-a-query',
    message,
    at,
  });
  const marker = code.find(
    ({ at }) => (at === 0 || text[at - 1] === '\n') && /^[<>]{7} /.test(text.slice(at, at + 8)),
  );
  if (marker) {
    const message = 'A merge left its markers here. Keep one version, and delete the markers.';
    return { rule: 'conflict-marker', message, at: marker.at };
  }
  const legacy = leading.find((token) => isDialect(token) && /legacy/i.test(token.text));
  if (legacy) return fault('This is legacy SQL. Write the query in GoogleSQL.', legacy.at);
  const [first] = code;
  if (!first) return fault('There is no query here. Write one, such as SELECT 1 AS one.');
  if (/^create$/i.test(first.text)) {
    const message =
      'A view is the query alone, and takes its name from the file’s path. Delete "CREATE … AS", and put any options in a .json file of the same name.';
    return fault(message, first.at);
  }
  const semicolon = code.find((token) => token.text === ';');
  return semicolon && fault('A view is one query, but more follows this semicolon.', semicolon.at);
}

/** A query as people save it, in the form in which it is analysed and deployed. */
export function readQueryText(saved: string): QueryText {
  const text = saved.replace(/\r\n?/g, '\n');
  const tokens = tokensOf(text);
  const code = tokens.filter(({ isComment }) => !isComment);
  const leading = tokens.filter(({ at }) => at < (code[0]?.at ?? Infinity));
  let end = text.length;
  while (code.at(-1)?.text === ';') end = code.pop()!.at;
  return {
    sql: text.slice(0, end).trimEnd(),
    description: descriptionOf(text, leading),
    fault: faultOf(text, leading, code),
  };
}

/** Whether two queries differ in nothing but comments and white space. */
export function sameQuery(a: string, b: string): boolean {
  const words = (sql: string): string =>
    JSON.stringify(tokensOf(sql).flatMap(({ text, isComment }) => (isComment ? [] : text)));
  return a === b || words(a) === words(b);
}

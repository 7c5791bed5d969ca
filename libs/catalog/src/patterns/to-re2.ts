// RE2 reads `.` and `\s` otherwise than JSON Schema does, and lacks `\u`. So they are spelt out.
import type { AST } from '@eslint-community/regexpp';
import { quote } from '@headrace/base';
import { parsePattern, PatternFault } from './syntax';

type Range = [first: number, last: number];

const LAST_CHARACTER = 0x10ffff;
// prettier-ignore
const SPACES: Range[] = [
  [0x9, 0xd], [0x20, 0x20], [0xa0, 0xa0], [0x1680, 0x1680], [0x2000, 0x200a], [0x2028, 0x2029],
  [0x202f, 0x202f], [0x205f, 0x205f], [0x3000, 0x3000], [0xfeff, 0xfeff],
];
// prettier-ignore
const LINE_BREAKS: Range[] = [[0xa, 0xa], [0xd, 0xd], [0x2028, 0x2029]];

const CATEGORIES: Record<string, string> = {
  Letter: 'L',
  Uppercase_Letter: 'Lu',
  Lowercase_Letter: 'Ll',
  Mark: 'M',
  Number: 'N',
  Decimal_Number: 'Nd',
  digit: 'Nd',
  Punctuation: 'P',
  Symbol: 'S',
  Separator: 'Z',
};

function character(code: number): string {
  const text = String.fromCodePoint(code);
  return /\w/.test(text) ? text : `\\x{${code.toString(16)}}`;
}

const spelt = (ranges: readonly Range[]): string =>
  ranges.map((range) => [...new Set(range)].map(character).join('-')).join('');

const allBut = (ranges: readonly Range[]): Range[] =>
  [-1, ...ranges.map(([, last]) => last)].map((before, index) => [
    before + 1,
    (ranges[index]?.[0] ?? LAST_CHARACTER + 1) - 1,
  ]);

function refuse({ raw }: AST.Node, what: string, fix: string): never {
  throw new PatternFault(`has ${what}, ${quote(raw)}, which BigQuery and DuckDB lack. ${fix}`);
}

function property(node: AST.UnicodePropertyCharacterSet): string {
  const name = CATEGORIES[node.value ?? ''] ?? node.value ?? '';
  const isKnown = /^(Script|sc)$/.test(node.key) || /^([LMNPSZ][a-z]?|C[cfos])$/.test(name);
  if (isKnown) return `\\${node.negate ? 'P' : 'p'}{${name}}`;
  return refuse(
    node,
    'a property',
    'Use a category such as \\p{Lu}, or a script such as \\p{Script=Greek}.',
  );
}

/** What stands for `node` between square brackets. */
function members(node: AST.Node): string {
  if (node.type === 'Character') return character(node.value);
  if (node.type === 'CharacterClassRange') return spelt([[node.min.value, node.max.value]]);
  if (node.type !== 'CharacterSet') throw new Error(`${node.type} needs the flag v.`);
  if (node.kind === 'any') return spelt(allBut(LINE_BREAKS));
  if (node.kind === 'space') return spelt(node.negate ? allBut(SPACES) : SPACES);
  return node.kind === 'property' ? property(node) : node.raw;
}

function translate(node: AST.Node): string {
  switch (node.type) {
    case 'Pattern':
      return node.alternatives.map(translate).join('|');
    case 'Group':
    case 'CapturingGroup':
      return `(?:${node.alternatives.map(translate).join('|')})`;
    case 'Alternative':
      return node.elements.map(translate).join('');
    case 'Quantifier':
      return `${translate(node.element)}{${node.min},${node.max === Infinity ? '' : node.max}}`;
    case 'Character':
      return character(node.value);
    case 'CharacterClass':
      return node.elements.length
        ? `[${node.negate ? '^' : ''}${node.elements.map(members).join('')}]`
        : `[${node.negate ? '' : '^'}${spelt(allBut([]))}]`;
    case 'Backreference':
      return refuse(node, 'a backreference', 'List the alternatives instead.');
    case 'Assertion':
      if (node.kind === 'lookahead' || node.kind === 'lookbehind')
        return refuse(node, `a ${node.kind}`, 'Match the text itself instead.');
      // RE2 also finds one between the bytes of a character.
      if (node.raw === '\\B')
        return refuse(node, 'a non-boundary by characters', 'Use \\w instead.');
      return node.raw;
    default:
      return `[${members(node)}]`;
  }
}

/** A column's `pattern` in the syntax of RE2, which BigQuery and DuckDB use, with the same meaning. */
export const re2Pattern = (pattern: string): string => translate(parsePattern(pattern));

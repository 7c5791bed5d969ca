import Big from 'big.js';
import { listOf, quote } from '@headrace/base';
import { describeType, type Field, type FieldType } from '../model/table';

const FUNCTIONS = new Map(
  Object.entries<FieldType>({
    CURRENT_DATE: 'DATE',
    CURRENT_DATETIME: 'DATETIME',
    CURRENT_TIME: 'TIME',
    CURRENT_TIMESTAMP: 'TIMESTAMP',
    GENERATE_UUID: 'STRING',
    RAND: 'FLOAT',
    SESSION_USER: 'STRING',
    ST_GEOGPOINT: 'GEOGRAPHY',
  }),
);

/** A longer default is left to BigQuery, which keeps the patterns below quick. */
const LONGEST_CHECKED = 4096;

const QUOTED =
  /(?:\b(?:rb|br|r|b))?(?:'''[^]*?'''|"""[^]*?"""|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")/gi;
const NUMBER = /(?<![\w.])(?:0X[\dA-F]+|(?:\d+(?:\.\d*)?|\.\d+)(?:E[+-]?\d+)?)/g;
const TYPED_LITERAL =
  /\b(DATE|DATETIME|TIME|TIMESTAMP|NUMERIC|BIGNUMERIC|JSON|RANGE)(?:<\w+>)? ?'/g;

/** The columns that a value of each kind can be given to. */
const COERCES_TO: Record<string, FieldType[]> = {
  TEXT: ['STRING', 'DATE', 'DATETIME', 'TIME', 'TIMESTAMP'],
  INTEGER: ['INTEGER', 'NUMERIC', 'BIGNUMERIC', 'FLOAT'],
  FRACTION: ['NUMERIC', 'BIGNUMERIC', 'FLOAT'],
  NUMERIC: ['NUMERIC', 'BIGNUMERIC', 'FLOAT'],
  BIGNUMERIC: ['BIGNUMERIC', 'FLOAT'],
  DATE: ['DATE', 'DATETIME'],
};

/** Rewrites each literal and allowed call as its kind: `[1, RAND()]` becomes `[@INTEGER,@FLOAT]`. */
function outline(expression: string): string {
  return expression
    .replace(QUOTED, (text) => (/^r?b/i.test(text) ? '@BYTES' : "'"))
    .toUpperCase()
    .replace(/\s+/g, ' ')
    .replace(/\bINTERVAL (?:-?\d+|') [A-Z]+(?: TO [A-Z]+)?/g, '@INTERVAL')
    .replace(/\b(BIG)?DECIMAL\b/g, '$1NUMERIC')
    .replace(TYPED_LITERAL, '@$1')
    .replaceAll("'", '@TEXT')
    .replace(/ AS (?:\w+|`[^`]*`)|\bARRAY\b|<.*?>+(?= ?[[(])/g, '')
    .replace(NUMBER, (number) => (/^0X|^\d+$/.test(number) ? '@INTEGER' : '@FRACTION'))
    .replace(/(?<=^|[[(,]) ?[+-] ?(?=@)/g, '')
    .replace(/\b(TRUE|FALSE)\b/g, '@BOOLEAN')
    .replace(/\bNULL\b/g, '@NULL')
    .replace(/ ?([[\](),]) ?/g, '$1')
    .replace(/\b([A-Z_]+)(\((?:@[A-Z]+,?)*\))?/g, (call, name: string, brackets?: string) =>
      FUNCTIONS.has(name) && (brackets || name.startsWith('CURRENT_'))
        ? `@${FUNCTIONS.get(name)}`
        : call,
    )
    .replace(/\((@[A-Z]+)\)$/, (whole, inner: string, at: number) => (at === 0 ? inner : whole))
    .trim();
}

const fits = (kind: string, type: FieldType): boolean =>
  kind === 'NULL' || (COERCES_TO[kind] ?? [kind]).includes(type);

/** What is wrong with a column's default, if anything. The inside of a struct is left to BigQuery. */
export function defaultFault(field: Field, expression: string): string | undefined {
  if (expression.length > LONGEST_CHECKED) return undefined;
  const shape = outline(expression);
  const has = `has the default ${quote(expression)}`;
  if (/@[A-Z]+[ @]/.test(shape) || /[^[\](),]/.test(shape.replace(/@[A-Z]+|\bSTRUCT\b/g, ''))) {
    return `${has}. Use a literal (text needs its own quotes, as in "'new'") or ${listOf([...FUNCTIONS.keys()], 'or')}.`;
  }
  if (shape === '@NULL') return undefined;

  const isArray = shape.startsWith('[');
  const element = isArray ? shape.slice(1, -1) : shape;
  const kinds = element.includes('(') ? ['RECORD'] : (element.match(/[A-Z]+/g) ?? []);
  if (isArray !== (field.mode === 'REPEATED') || !kinds.every((kind) => fits(kind, field.type))) {
    return `${has}, which is not of its type, ${describeType(field)}. Change one of them.`;
  }
  const isTemporal = shape === '@TEXT' && field.type !== 'STRING';
  return isTemporal && !/^\W+\d+[-:]\d/.test(expression)
    ? `${has}, which is not a ${field.type}. Write it in ISO form.`
    : undefined;
}

const LITERAL = new RegExp(
  `(${QUOTED.source})|(?:([+-])\\s*)?(${NUMBER.source})|\\b(TRUE|FALSE)\\b|\\b(${[...FUNCTIONS.keys()].join('|')})\\b`,
  'gi',
);

/** Undefined for text with an escape that is left to BigQuery. */
function unquoted(literal: string): string | undefined {
  const [, isRaw, , text = ''] = /^(r?)('''|"""|'|")([^]*)\2$/i.exec(literal) ?? [];
  if (isRaw) return text;
  return /^(?:[^\\]|\\[\\'"])*$/.test(text) ? text.replace(/\\(.)/g, '$1') : undefined;
}

function inDigits(number: string): string | undefined {
  if (/^0x/i.test(number)) return String(BigInt(number));
  const exact = Big(number);
  return Math.abs(exact.e) < 400 ? exact.toFixed() : undefined;
}

/**
 * What a faultless default gives its column, as a schema file would write it: one value, or the
 * items of an array. None for NULL, and none that only BigQuery can work out.
 */
export function defaultLiterals(expression: string): (string | boolean)[] {
  if (expression.length > LONGEST_CHECKED) return [];
  const tokens = [...expression.matchAll(LITERAL)];
  if (tokens.some(([, , , , , call]) => call)) return [];
  return tokens.flatMap(([, text, sign, number, truth]): (string | boolean)[] => {
    if (truth) return [truth.toUpperCase() === 'TRUE'];
    const value = text ? unquoted(text) : inDigits(number!);
    return value === undefined ? [] : [sign === '-' ? `-${value}` : value];
  });
}

import { plainDecimals } from './plain-number';

export type DecimalMark = '.' | ',';

/** A number as exact text: `digits` times ten to the `exponent`. */
export interface Decimal {
  sign: '' | '-';
  digits: string;
  exponent: number;
}

function spelling(mark: string, group: string): RegExp {
  // Groups have three digits, or two as in 12,34,567. A number that starts with 0 has none.
  const grouped = `[1-9]\\d{0,2}(?<group>[${group} \\xa0\\u202f'’])(?:\\d{3}\\k<group>)*\\d{3}|[1-9]\\d?(?:[${group}]\\d\\d)+[${group}]\\d{3}`;
  return new RegExp(
    `^(?<whole>${grouped}|\\d*)(?:[${mark}](?<fraction>\\d*))?(?:e(?<power>[+-]?\\d{1,4}))?$`,
    'i',
  );
}

const SPELLINGS: Record<DecimalMark, RegExp> = { '.': spelling('.', ','), ',': spelling(',', '.') };

export const CURRENCY_SIGN = /[$€£¥]/;

/** Far more digits than any type holds. */
const MAX_LENGTH = 1000;

/** Takes off a currency sign, and a minus in any of its forms: -1, −1, 1- and (1). */
function unsigned(text: string): [sign: Decimal['sign'], rest: string] {
  if (/^\d.*\d$/.test(text)) return ['', text];
  const bare = text.replace(/^([-−+(]?)\s?[$€£¥]\s?|\s?[$€£¥](\)?)$/, '$1$2');
  const negative = /^[-−](.*)$|^\((.*)\)$|^(.*)-$/.exec(bare);
  return negative
    ? ['-', negative[1] ?? negative[2] ?? negative[3]!]
    : ['', bare.replace(/^\+/, '')];
}

/** The number that `text` spells if `mark` is its decimal mark. */
export function readDecimal(text: string, mark: DecimalMark): Decimal | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const [sign, rest] = unsigned(text);
  const { whole, fraction = '', power = '0' } = SPELLINGS[mark].exec(rest)?.groups ?? {};
  if (whole === undefined || whole + fraction === '') return undefined;
  return {
    sign,
    digits: whole.replace(/\D/g, '') + fraction,
    exponent: Number(power) - fraction.length,
  };
}

/** The decimal marks under which `text` is a number. Empty too when it shows no mark at all. */
export function possibleMarks(text: string): DecimalMark[] {
  const decimals = plainDecimals(text);
  if (decimals === 0) return [];
  if (decimals > 0) return decimals === 3 && /^-?[1-9]\d{0,2}\./.test(text) ? ['.', ','] : ['.'];
  if (!/[.,]/.test(text)) return [];
  const marks = (['.', ','] as const).filter((mark) => readDecimal(text, mark));
  // Nobody groups the digits of 1.234e+21.
  return marks.length > 1 && /e/i.test(text) ? marks.filter((mark) => text.includes(mark)) : marks;
}

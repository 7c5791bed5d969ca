/** How a date of three numbers is ordered. A date that starts with its year is always read. */
export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** A date as `YYYY-MM-DD`, and the text that follows it. */
export interface DateReading {
  date: string;
  rest: string;
}

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );

const WEEKDAY = '(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? )?';
const DAY = '(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?';
const MONTH_NAME = '(?<month>[a-z]{3,9})\\.?';
const YEAR = '(?<year>\\d{4})';

/** Hungarian, Serbian and Korean end a date with a full stop; Polish and Russian with a short "year". */
const END = '(?:(?: ?[rг])?\\.(?=$|[ ,]))?';

const atStart = (pattern: string): RegExp => new RegExp(`^${pattern}(?!\\d)${END}`, 'i');

const ONE_READING = [
  `${YEAR}(?<mark>[-/.])(?<month>\\d\\d?|[a-z]{3,9})\\k<mark>(?<day>\\d\\d?)`,
  `(?<year>(?:19|20)\\d\\d)(?<month>\\d\\d)(?<day>\\d\\d)`,
  `${YEAR}\\. ?(?<month>\\d\\d?(?=\\.)|[a-z]{3,9})\\.? ?(?<day>\\d\\d?)`,
  `${YEAR}[年년] ?(?<month>\\d\\d?)[月월] ?(?<day>\\d\\d?)[日일]`,
  `${WEEKDAY}${DAY}[-/ ]?${MONTH_NAME},?[-/ ]?${YEAR}`,
  `${WEEKDAY}${MONTH_NAME}[-/ ]${DAY},?[-/ ]${YEAR}`,
].map(atStart);

/** Most dates are in ISO form, and on a day that their month has in every year. */
const USUAL =
  /^[1-9]\d{3}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30))(?:$|T| \d)/;

/** Whether the text is such a date and nothing else, which is stored as it stands. */
export const isUsualDate = (text: string): boolean => text.length === 10 && USUAL.test(text);

const YEAR_LAST = atStart('(\\d\\d?)([-/.]) ?(\\d\\d?)\\2 ?(\\d{4})');

function monthNumber(month: string): number {
  return (
    Number(month) ||
    MONTHS.findIndex((name) => month.length > 2 && name.startsWith(month.toLowerCase())) + 1
  );
}

function calendarDate(year: string, month: number, day: number): string | undefined {
  const number = Number(year);
  const isLeap = number % 4 === 0 && (number % 100 !== 0 || number % 400 === 0);
  const days = [31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0;
  if (number < 1 || day < 1 || day > days) return undefined;
  return `${year}-${String(month).padStart(2, '0')}-${String(day).padStart(2, '0')}`;
}

/** The date that `text` starts with, if a date of three numbers is in this order. */
export function readDate(text: string, order: DateOrder): DateReading | undefined {
  if (USUAL.test(text)) return { date: text.slice(0, 10), rest: text.slice(10) };
  const numbers = YEAR_LAST.exec(text);
  if (numbers) {
    const [first, second] = [Number(numbers[1]), Number(numbers[3])];
    const [day, month] = order === 'dmy' ? [first, second] : [second, first];
    const date = order === 'ymd' ? undefined : calendarDate(numbers[4]!, month, day);
    return date === undefined ? undefined : { date, rest: text.slice(numbers[0].length) };
  }
  for (const pattern of ONE_READING) {
    const match = pattern.exec(text);
    if (!match) continue;
    const { year, month, day } = match.groups!;
    const date = calendarDate(year!, monthNumber(month!), Number(day));
    return date === undefined ? undefined : { date, rest: text.slice(match[0].length) };
  }
  return undefined;
}

/** The orders in which `text` starts with a date. Empty too when the order makes no difference. */
export function possibleOrders(text: string): DateOrder[] {
  // Most dates start with their year.
  if (text[4] === '-' && text[7] === '-') return [];
  const numbers = YEAR_LAST.exec(text);
  if (!numbers || Number(numbers[1]) === Number(numbers[3])) return [];
  return (['dmy', 'mdy'] as const).filter((order) => readDate(text, order));
}

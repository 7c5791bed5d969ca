// Most numbers are written as programs write them, such as -12.5. These loops read those several
// times as fast as a regular expression and `Number` do.
const [MINUS, POINT, ZERO, NINE] = [45, 46, 48, 57];

/** Up to so many digits, a whole number and a power of ten are both exact as a float. */
const MOST_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: MOST_DIGITS }, (_, power) => Number(`1e${power}`));

/** How many digits follow the point of a plain number, which has no needless zero in front. Else -1. */
export function plainDecimals(text: string): number {
  const { length } = text;
  const start = Number(text.charCodeAt(0) === MINUS);
  if (length === start || length - start > MOST_DIGITS) return -1;
  let point = length;
  for (let at = start; at < length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= NINE) continue;
    if (code !== POINT || point < length || at === start || at === length - 1) return -1;
    point = at;
  }
  if (point > start + 1 && text.charCodeAt(start) === ZERO) return -1;
  return Math.max(0, length - 1 - point);
}

/** What `Number` gives for a plain number with so many decimals. */
export function plainValue(text: string, decimals: number): number {
  let units = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO) units = units * 10 + (code - ZERO);
  }
  const size = decimals > 0 ? units / POWERS_OF_TEN[decimals]! : units;
  return text.charCodeAt(0) === MINUS ? -size : size;
}

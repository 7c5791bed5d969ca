import { distance } from 'fastest-levenshtein';

/** A whole number, as `1,200`. */
export const figure = (amount: number): string => String(amount).replace(/\B(?=(\d{3})+$)/g, ',');

/** `1 row`, `1,200 rows`. */
export function count(amount: number, noun: string): string {
  return `${figure(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

/** `a, b and c`. Past `most` items, the rest are only counted. */
export function listOf(items: readonly string[], conjunction = 'and', most = 20): string {
  const shown =
    items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2
    ? shown.join('')
    : `${shown.slice(0, -1).join(', ')} ${conjunction} ${shown.at(-1)}`;
}

/** The length in code points. Up to `enough` it may be overstated, which saves counting. */
export const characters = (text: string, enough = 0): number =>
  text.length <= enough ? text.length : [...text].length;

/** Cuts text to `length` and marks the cut, without halving a character. */
export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

/** A user's value as it appears in a message: quoted, escaped and short. */
export function quote(value: unknown): string {
  return printable(
    typeof value === 'string'
      ? JSON.stringify(shorten(value, 80))
      : shorten(JSON.stringify(value) ?? String(value), 80),
  );
}

/** Spells out control characters, so that a user's text cannot move the cursor or start a line. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) =>
    character < ' '
      ? JSON.stringify(character).slice(1, -1)
      : `\\u00${character.charCodeAt(0).toString(16)}`,
  );
}

/** ` Did you mean "x"?` for the closest candidate, or nothing when none is close. */
export function didYouMean(word: string, candidates: Iterable<string>, mostEdits?: number): string {
  const typed = word.slice(0, 300).toLowerCase();
  let best: string | undefined;
  let bestDistance = (mostEdits ?? Math.max(2, Math.floor(typed.length / 3))) + 1;
  for (const candidate of candidates) {
    const edits = distance(typed, candidate.toLowerCase());
    if (edits < bestDistance && edits < candidate.length) [best, bestDistance] = [candidate, edits];
  }
  return best === undefined ? '' : ` Did you mean ${quote(best)}?`;
}

import { CodePoints } from './code-points';

const [first, second] = [new CodePoints(), new CodePoints()];

// A hash table of the first string's trigrams: where each starts, and how many are still unmatched.
const EMPTY = -1;
let starts = new Int32Array(0);
let unmatched = new Int32Array(0);

/** The slot that holds the trigram at `text[at]`, or the empty one where it belongs. */
function slotOf(text: Int32Array, at: number, mask: number): number {
  const [known, x, y, z] = [first.values, text[at]!, text[at + 1]!, text[at + 2]!];
  let slot = (Math.imul((x << 14) ^ (y << 7) ^ z, 0x9e3779b1) >>> 12) & mask;
  for (let start; (start = starts[slot]!) !== EMPTY; slot = (slot + 1) & mask) {
    if (known[start] === x && known[start + 1] === y && known[start + 2] === z) break;
  }
  return slot;
}

/**
 * The Sorensen similarity of two strings' trigrams, counted with repeats, from 0 to 1.
 * It equals `Sorensen(3).similarity` of Python's textdistance, except that two different strings
 * too short for a trigram score 0 where that raises.
 */
export function sorensen(a: string, b: string): number {
  if (a === b) return 1;
  const inFirst = first.read(a).length - 2;
  const inSecond = second.read(b).length - 2;
  if (inFirst < 1 || inSecond < 1) return 0;

  // A power of two that leaves the table at most half full.
  const size = 4 << (31 - Math.clz32(inFirst));
  if (size > starts.length) [starts, unmatched] = [new Int32Array(size), new Int32Array(size)];
  for (let slot = 0; slot < size; slot++) starts[slot] = EMPTY;
  for (let at = 0; at < inFirst; at++) {
    const slot = slotOf(first.values, at, size - 1);
    unmatched[slot] = starts[slot] === EMPTY ? 1 : unmatched[slot]! + 1;
    starts[slot] = at;
  }

  let shared = 0;
  for (let at = 0; at < inSecond; at++) {
    const slot = slotOf(second.values, at, size - 1);
    if (starts[slot] !== EMPTY && unmatched[slot]!-- > 0) shared++;
  }
  return (2 * shared) / (inFirst + inSecond);
}

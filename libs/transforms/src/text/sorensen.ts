import { CodePoints } from './code-points';

const [first, second] = [new CodePoints(), new CodePoints()];

// A hash table of the first string's trigrams: where each starts, and how many are still unmatched.
// Between calls every slot is empty.
const EMPTY = -1;
let starts = new Int32Array(0);
let unmatched = new Int32Array(0);
let slotsTaken = new Int32Array(0);

/** The slot that holds the trigram at `text[at]`, or the empty one where it belongs. */
function slotOf(text: Int32Array, at: number, mask: number): number {
  const known = first.values;
  const x = text[at]!;
  const y = text[at + 1]!;
  const z = text[at + 2]!;
  let slot = (Math.imul((x << 14) ^ (y << 7) ^ z, 0x9e3779b1) >>> 12) & mask;
  for (let start; (start = starts[slot]!) !== EMPTY; slot = (slot + 1) & mask) {
    if (known[start] === x && known[start + 1] === y && known[start + 2] === z) break;
  }
  return slot;
}

/** How many trigrams the strings share, among those that start from `from` and before each end. */
function countShared(from: number, firstEnd: number, secondEnd: number): number {
  if (from >= firstEnd || from >= secondEnd) return 0;
  // A power of two that leaves the table nearly empty, so that trigrams seldom meet in a slot.
  const size = 32 << (31 - Math.clz32(firstEnd - from));
  if (size > starts.length) {
    starts = new Int32Array(size).fill(EMPTY);
    [unmatched, slotsTaken] = [new Int32Array(size), new Int32Array(size)];
  }
  for (let at = from; at < firstEnd; at++) {
    const slot = (slotsTaken[at - from] = slotOf(first.values, at, size - 1));
    unmatched[slot] = starts[slot] === EMPTY ? 1 : unmatched[slot]! + 1;
    starts[slot] = at;
  }

  let shared = 0;
  for (let at = from; at < secondEnd; at++) {
    const slot = slotOf(second.values, at, size - 1);
    if (starts[slot] !== EMPTY && unmatched[slot]!-- > 0) shared++;
  }
  for (let at = from; at < firstEnd; at++) starts[slotsTaken[at - from]!] = EMPTY;
  return shared;
}

/**
 * The Sorensen similarity of two strings' trigrams, counted with repeats, from 0 to 1.
 * It equals `Sorensen(3).similarity` of Python's textdistance, except that two different strings
 * too short for a trigram score 0 where that raises.
 */
export function sorensen(a: string, b: string): number {
  if (a === b) return 1;
  const { values: left, length: leftLength } = first.read(a);
  const { values: right, length: rightLength } = second.read(b);
  const shortest = Math.min(leftLength, rightLength);
  if (shortest < 3) return 0;

  // Trigrams inside a common prefix or suffix are shared for certain, and need no look-up.
  let prefix = 0;
  while (prefix < shortest && left[prefix] === right[prefix]) prefix++;
  let suffix = 0;
  while (
    prefix + suffix < shortest &&
    left[leftLength - 1 - suffix] === right[rightLength - 1 - suffix]
  )
    suffix++;
  const leading = Math.max(0, prefix - 2);
  const trailing = Math.max(0, suffix - 2);

  const shared =
    leading +
    trailing +
    countShared(leading, leftLength - 2 - trailing, rightLength - 2 - trailing);
  return (2 * shared) / (leftLength + rightLength - 4);
}

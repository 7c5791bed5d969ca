import { CodePoints } from './code-points';

const BOOST_ABOVE = 0.7;
const PREFIX_WEIGHT = 0.1;
const MAX_PREFIX = 4;

const [first, second] = [new CodePoints(), new CodePoints()];
/** The first string's paired characters in order, and which of the second's are paired. */
let paired = new Int32Array(0);
let isTaken = new Uint8Array(0);

/** Pairs each character with the leftmost free equal one nearby, and returns how many pair up. */
function pairUp(): number {
  const longest = Math.max(first.length, second.length);
  if (longest > paired.length)
    [paired, isTaken] = [new Int32Array(longest), new Uint8Array(longest)];
  for (let j = 0; j < second.length; j++) isTaken[j] = 0;

  const reach = Math.max(0, (longest >> 1) - 1);
  let pairs = 0;
  for (let i = 0; i < first.length; i++) {
    const character = first.values[i]!;
    const last = Math.min(i + reach, second.length - 1);
    for (let j = Math.max(0, i - reach); j <= last; j++) {
      if (second.values[j] !== character || isTaken[j]) continue;
      isTaken[j] = 1;
      paired[pairs++] = character;
      break;
    }
  }
  return pairs;
}

function transpositions(): number {
  let differences = 0;
  for (let j = 0, next = 0; j < second.length; j++) {
    if (isTaken[j] && second.values[j] !== paired[next++]) differences++;
  }
  return differences >> 1;
}

function commonPrefix(): number {
  const most = Math.min(MAX_PREFIX, first.length, second.length);
  let length = 0;
  while (length < most && first.values[length] === second.values[length]) length++;
  return length;
}

/** The Jaro-Winkler similarity, from 0 to 1. It equals `JaroWinkler().similarity` of textdistance. */
export function jaroWinkler(a: string, b: string): number {
  if (a === b) return 1;
  first.read(a);
  second.read(b);
  const pairs = pairUp();
  if (pairs === 0) return 0;
  // The order of these operations decides the last bit, and so which side of 0.7 a score falls on.
  const jaro =
    (pairs / first.length + pairs / second.length + (pairs - transpositions()) / pairs) / 3;
  return jaro > BOOST_ABOVE ? jaro + commonPrefix() * PREFIX_WEIGHT * (1 - jaro) : jaro;
}

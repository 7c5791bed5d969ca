// White space as Python has it, so that scores agree with textdistance pipelines. JavaScript's
// `trim` keeps U+001C to U+001F and U+0085, and removes U+FEFF.
const WIDE_SPACE = /[\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]/;

function isSpaceAt(text: string, index: number): boolean {
  const code = text.charCodeAt(index);
  if (code > 32) return code > 132 && WIDE_SPACE.test(text[index]!);
  return code >= 28 || (code >= 9 && code <= 13);
}

/** Lower-cases and trims. */
export function normalise(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isSpaceAt(text, start)) start++;
  while (start < end && isSpaceAt(text, end - 1)) end--;
  return text.slice(start, end).toLowerCase();
}

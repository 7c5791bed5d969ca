import type { RE2JS } from 're2js';
import { count, quote } from '@headrace/base';
import { ambiguousRepetition } from './ambiguity';
import { parsePattern, PatternFault } from './syntax';
import { re2Pattern } from './to-re2';

/** A match takes at most this many steps for each character of the text. */
const MOST_STEPS = 3000;
const MOST_CHARACTERS = 10_000;

function compile(pattern: string): RE2JS {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs have no pattern
  const re2 = require('re2js') as typeof import('re2js');
  try {
    return re2.RE2JS.compile(re2Pattern(pattern));
  } catch (error) {
    if (!(error instanceof re2.RE2JSException)) throw error;
    const fix = error.message.includes('repeat')
      ? 'Repeat a part at most 1,000 times in all, and limit a length with "maxLength".'
      : 'Simplify it.';
    throw new PatternFault(`cannot run in BigQuery and DuckDB (${error.message}). ${fix}`);
  }
}

/** Whether a pattern matches somewhere in a text, in time that is linear in the text's length. */
export function patternMatcher(pattern: string): (text: string) => boolean {
  const compiled = compile(pattern);
  return (text) => compiled.test(text);
}

/** Completes "The pattern ...", if something is wrong with it. */
export function patternFault(pattern: string): string | undefined {
  if (pattern.length > MOST_CHARACTERS)
    return 'has over 10,000 characters. Shorten it, or use "enum".';
  try {
    const steps = compile(pattern).programSize();
    if (steps > MOST_STEPS)
      return `could hang a run: it may take ${count(steps, 'step')} for each character, and the limit is 3,000. Lower its counts, or use "maxLength" or "enum".`;
    const repetition = ambiguousRepetition(parsePattern(pattern));
    return (
      repetition &&
      `could hang a program that backtracks: ${quote(repetition.raw)} can match the same text in many ways. Repeat only once, as in a+ for (a+)+, or require a separator, as in \\w+(-\\w+)*.`
    );
  } catch (error) {
    if (error instanceof RangeError) return 'is nested too deeply. Simplify it.';
    if (error instanceof PatternFault) return error.message;
    throw error;
  }
}

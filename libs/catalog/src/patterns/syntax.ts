import type * as Regexpp from '@eslint-community/regexpp';

/** Why a pattern is refused. It completes "The pattern ...". */
export class PatternFault extends Error {}

/** Strict syntax refuses `\@` and `[\w-.]`, which people write and which have only one meaning. */
const withPlainEscapes = (pattern: string): string =>
  pattern.replace(/\\(?:([dws])-|([ -/:-@[-`{-~])|.)/gis, (escape, set?: string, sign?: string) =>
    set ? `\\${set}\\x2d` : sign ? `\\x${sign.charCodeAt(0).toString(16)}` : escape,
  );

/** Reads a pattern as JSON Schema does: as JavaScript's, with the flag `u`. */
export function parsePattern(pattern: string): Regexpp.AST.Pattern {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs have no pattern
  const regexpp = require('@eslint-community/regexpp') as typeof Regexpp;
  const source = withPlainEscapes(pattern);
  try {
    const parser = new regexpp.RegExpParser({ ecmaVersion: 2024 });
    return parser.parsePattern(source, 0, source.length, { unicode: true });
  } catch (error) {
    if (error instanceof RangeError) throw new PatternFault('is nested too deeply. Simplify it.');
    if (!(error instanceof SyntaxError)) throw error;
    const hint = /\(\?[a-z]+[):]/.test(pattern)
      ? 'It takes no flags, so write [Aa] for either case.'
      : 'Write it as for JavaScript, without the slashes.';
    throw new PatternFault(
      `is not a regular expression: ${error.message.split(': ').at(-1)}. ${hint}`,
    );
  }
}

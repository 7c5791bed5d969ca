import { LINE_BREAK, quote, UserError } from '@headrace/base';
import { normalise } from './normalise';

/** What each word stands for. Both sides are lower case. */
export type Abbreviations = ReadonlyMap<string, string>;

function problemWith(parts: string[], known: Abbreviations): string | undefined {
  const [key = '', value = ''] = parts;
  if (parts.length !== 2) return `has ${parts.length === 1 ? 'no' : 'more than one'} "="`;
  if (!key || !value) return `has nothing ${key ? 'after' : 'before'} the "="`;
  if (key.includes(' ')) return 'has a space in its key, and only single words are replaced';
  if ((known.get(key) ?? value) !== value) {
    return `contradicts an earlier line, where ${quote(key)} is ${quote(known.get(key))}`;
  }
  return undefined;
}

/** Reads `key=value` lines. Blank lines, comments (`# ...`) and quotes around a side are passed over. */
export function parseAbbreviations(text: string, file: string): Abbreviations {
  const abbreviations = new Map<string, string>();
  for (const [index, written] of text.split(LINE_BREAK).entries()) {
    const line = written.trim();
    // "#=number" is an abbreviation, not a comment.
    if (line === '' || /^#(?!\s*=)/.test(line)) continue;
    const parts = line
      .replace(/(?<==.*\S)\s+#\s.*$/, '')
      .split('=')
      .map((part) => normalise(part).replace(/^(["'])(.*)\1$/, '$2'));
    const problem = problemWith(parts, abbreviations);
    if (problem) {
      throw new UserError(
        `${file}, line ${index + 1}: ${quote(line)} ${problem}. Write one key=value on each line, such as st.=street.`,
      );
    }
    abbreviations.set(parts[0]!, parts[1]!);
  }
  return abbreviations;
}

/** Returns a function that replaces each word, between single spaces, found in `abbreviations`. */
export function abbreviationExpander(abbreviations: Abbreviations): (text: string) => string {
  // For each first letter, a bit for each length that a key has. Most words need no look-up at all.
  const lengthsByInitial = new Int32Array(256);
  for (const key of abbreviations.keys())
    lengthsByInitial[key.charCodeAt(0) & 255]! |= 1 << key.length;

  return (text) => {
    let expanded = '';
    let copied = 0;
    for (let start = 0, end; start < text.length; start = end + 1) {
      end = text.indexOf(' ', start);
      if (end < 0) end = text.length;
      if (!(lengthsByInitial[text.charCodeAt(start) & 255]! & (1 << (end - start)))) continue;
      const replacement = abbreviations.get(text.slice(start, end));
      if (replacement === undefined) continue;
      expanded += text.slice(copied, start) + replacement;
      copied = end;
    }
    return copied === 0 ? text : expanded + text.slice(copied);
  };
}

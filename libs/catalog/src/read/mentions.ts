// The names in a query, found without the analyser. They tell which views are worth giving to it.
import { tokensOf } from './query-text';

/** A dotted name, in lower case and without backticks. */
export interface Mention {
  parts: string[];
  /** An index into the query. */
  at: number;
}

export function mentionsIn(sql: string): Mention[] {
  const mentions: Mention[] = [];
  let [isAfterName, continues] = [false, false];
  for (const { text, at } of tokensOf(sql).filter(({ isComment }) => !isComment)) {
    const isName = /^[`\p{L}\p{N}_]/u.test(text);
    if (isName) {
      const parts = text.replaceAll('`', '').toLowerCase().split('.');
      if (continues) mentions.at(-1)!.parts.push(...parts);
      else mentions.push({ parts, at });
    }
    // This may be a wildcard table without backticks, or else a product or an alias's columns.
    if (text === '*' && mentions.length && /[\w.]/.test(sql[at - 1]!)) {
      const { parts, at: start } = mentions.at(-1)!;
      const isTable =
        parts.length > 1 || /\b(FROM|JOIN)\s+$/i.test(sql.slice(Math.max(0, start - 80), start));
      const whole = continues ? [...parts, '*'] : parts.with(-1, `${parts.at(-1)}*`);
      if (isTable) mentions.push({ parts: whole, at: start });
    }
    continues = text === '.' && isAfterName;
    isAfterName = isName;
  }
  return mentions;
}

/** The `dataset.table` that a mention may stand for: as it is, and if it starts with a project. */
export const idsMeant = ({ parts }: Mention): string[] =>
  [parts.slice(0, 2), parts.slice(1, 3)].flatMap((pair) => (pair.length > 1 ? pair.join('.') : []));

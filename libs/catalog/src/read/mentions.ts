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
    continues = text === '.' && isAfterName;
    isAfterName = isName;
  }
  return mentions;
}

/** The `dataset.table` that a mention may stand for: as it is, and if it starts with a project. */
export const idsMeant = ({ parts }: Mention): string[] =>
  [parts.slice(0, 2), parts.slice(1, 3)].flatMap((pair) => (pair.length > 1 ? pair.join('.') : []));

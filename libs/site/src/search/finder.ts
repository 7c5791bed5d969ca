// Runs in the browser.
import { columnAnchor, type IndexPart } from './index-format';

export interface Hit {
  kind: string;
  name: string;
  /** For a column, its table or view. */
  within: string;
  description: string;
  /** From the site's root. */
  path: string;
}

interface Entry {
  kind: string;
  name: string;
  description: string;
  path: string;
  /** The name, a line break and the description, folded. */
  text: string;
  page?: Entry;
}

/** Without case or Latin accents, so that "cafe" finds "Café". */
const fold = (text: string): string =>
  text
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize()
    .toLowerCase();

export const wordsOf = (query: string): string[] => fold(query).match(/[^\s.]+/g) ?? [];

const [WHOLE_NAME, NAME_START, IN_NAME, IN_DESCRIPTION, NOWHERE] = [0, 1, 2, 3, 4];

/** Each part of a dotted name counts as a name. */
function closeness(text: string, word: string): number {
  let at = text.indexOf(word);
  if (at < 0) return NOWHERE;
  const nameEnd = text.indexOf('\n');
  let best = IN_DESCRIPTION;
  for (; at >= 0 && at < nameEnd; at = text.indexOf(word, at + 1)) {
    const starts = at === 0 || text[at - 1] === '.';
    best = Math.min(
      best,
      !starts ? IN_NAME : at + word.length === nameEnd ? WHOLE_NAME : NAME_START,
    );
  }
  return best;
}

/** Every word must be found. A column needs one itself, and may leave others to its table's name. */
function rank({ text, page }: Entry, words: string[]): number {
  const table = words.length > 1 ? page : undefined;
  let best = NOWHERE;
  let isAllInName = true;
  for (const word of words) {
    const found = closeness(text, word);
    const isInName = found <= IN_NAME || (table && closeness(table.text, word) <= IN_NAME);
    if (!isInName && found === NOWHERE) return NOWHERE;
    if (!isInName) isAllInName = false;
    best = Math.min(best, found);
  }
  return isAllInName ? best : Math.max(best, IN_DESCRIPTION);
}

export class Finder {
  /** The pages, and then the columns. */
  private readonly entries: Entry[] = [];

  add({ pages, columns }: IndexPart): void {
    const push = (
      kind: string,
      name: string,
      path: string,
      description: string,
      page?: Entry,
    ): void => {
      this.entries.push({
        kind,
        name,
        path,
        description,
        page,
        text: fold(`${name}\n${description}`),
      });
    };
    for (const entry of pages) push(...entry);
    for (const [index, name, description] of columns) {
      const page = this.entries[index]!;
      push('column', name, page.path, description, page);
    }
  }

  /** The `most` best hits, and how many there are in all. Of equals, pages come before columns. */
  find(words: string[], most: number): { hits: Hit[]; total: number } {
    const ranked: Entry[][] = [[], [], [], []];
    let total = 0;
    for (const entry of this.entries) {
      const equals = ranked[rank(entry, words)];
      if (!equals) continue;
      total++;
      if (equals.length < most) equals.push(entry);
    }
    const hits = ranked
      .flat()
      .slice(0, most)
      .map(({ kind, name, description, path, page }) => ({
        kind,
        name,
        description,
        within: page?.name ?? '',
        path: page ? `${path}#${columnAnchor(name)}` : path,
      }));
    return { hits, total };
  }
}

// What the site's builder and the browser's script agree on. It uses neither Node nor the DOM.

export type PageEntry = [kind: string, name: string, path: string, description: string];

/** `page` is an index into the pages, and `name` is dotted. */
export type ColumnEntry = [page: number, name: string, description: string];

/** Part 0 has all pages, so that they can be found while the columns load. */
export interface IndexPart {
  pages: PageEntry[];
  columns: ColumnEntry[];
  isLast: boolean;
}

/** A part is a script that calls this global, because a page opened from a file cannot fetch. */
export const RECEIVER = 'headraceIndex';

export const partPath = (part: number): string => `search/${part}.js`;

/** Both the id of a column's row and the fragment of a link to it. */
export const columnAnchor = (name: string): string => `column-${encodeURIComponent(name)}`;

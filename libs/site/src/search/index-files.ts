import type { Field } from '@headrace/catalog';
import { pagePath } from '../facts/page-path';
import { flattened } from '../pages/columns';
import type { Listed } from '../html/parts';
import { type ColumnEntry, type IndexPart, type PageEntry } from './index-format';
import { partPath, RECEIVER } from './index-format';

/** A browser takes in this many without a pause that a typist would notice. */
const COLUMNS_IN_A_PART = 20_000;

export function* indexFiles(
  subjects: (Listed & { fields?: Field[] })[],
): Generator<[path: string, text: string]> {
  let number = 0;
  const file = (part: IndexPart): [string, string] => [
    partPath(number++),
    `${RECEIVER}(${JSON.stringify(part)});\n`,
  ];
  const pages = subjects.map((each): PageEntry => [
    each.kind,
    each.name,
    pagePath(each),
    each.description ?? '',
  ]);
  yield file({ pages, columns: [], isLast: false });

  const columns: ColumnEntry[] = [];
  for (const [page, { fields = [] }] of subjects.entries()) {
    for (const { path, field } of flattened(fields))
      columns.push([page, path, field.description ?? '']);
    if (columns.length >= COLUMNS_IN_A_PART)
      yield file({ pages: [], columns: columns.splice(0), isLast: false });
  }
  yield file({ pages: [], columns, isLast: true });
}

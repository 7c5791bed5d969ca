// Between the query in a view's file and the one that BigQuery holds.
import { readQueryText } from '@headrace/catalog';
import type { Analyser } from '../analyser/analyser';
import { readQuery } from '../check/read-query';

const STAMP = /\n-- Headrace: columns [0-9a-f]+\s*$/;

/** BigQuery reports a view's columns as they were when its text last changed. This changes it with them. */
export const stampedQuery = (sql: string, hash: string): string =>
  `${sql}\n-- Headrace: columns ${hash}`;

/**
 * A live query as a file holds it: without the stamp, and without `project` in the names of tables.
 * @param isOwn Whether a `dataset.table` is to lose the project.
 */
export function portableQuery(
  analyser: Analyser,
  live: string,
  project: string,
  isOwn: (id: string) => boolean = () => true,
): string {
  let { sql } = readQueryText(live.replace(STAMP, ''));
  const { uses } = readQuery(analyser, { id: '', path: '', sql });
  for (const { name, path } of uses.toSorted((a, b) => b.path.start - a.path.start)) {
    const [first, second] = [path.children[0]!, path.children[1]];
    const id = name.slice(project.length + 1);
    const isHere = name.startsWith(`${project}.`) || name.startsWith(`${project}:`);
    // With one part after it, the name is a dataset's.
    if (!isHere || !id.includes('.') || !isOwn(id)) continue;
    if (first.text === project) sql = sql.slice(0, first.start) + sql.slice(second!.start);
    else if (sql.startsWith(`\`${project}`, first.start))
      sql = sql.slice(0, first.start + 1) + sql.slice(first.start + project.length + 2);
  }
  return sql;
}

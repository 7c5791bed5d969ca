// A local query is DuckDB's. The views that it names are worked out first, and it reads their rows.
import { listOf, printable, UserError } from '@headrace/base';
import { type Catalog, sameName } from '@headrace/catalog';
import type { ViewRows, Warehouse } from '@headrace/io';

const TOKEN = new RegExp(
  [
    String.raw`--.*|/\*[^]*?\*/`,
    String.raw`[eE]'(?:[^'\\]|\\[^]|'')*'|'[^']*'|(\$\w*\$)[^]*?\1`,
    String.raw`"(?:[^"]|"")*"|[\w\u0080-\uffff][\w$\u0080-\uffff]*|\S`,
  ].join('|'),
  'g',
);

/** Each `a.b` outside the comments and strings of DuckDB's SQL. */
function dottedNames(sql: string): string[] {
  const tokens = (sql.match(TOKEN) ?? [])
    .filter((token) => !/^(--|\/\*)/.test(token))
    .map((token) => token.replace(/^"([^]+)"$/, '$1'));
  return tokens.flatMap((token, at) =>
    token === '.' && at > 0 ? `${tokens[at - 1]}.${tokens[at + 1]}` : [],
  );
}

export async function viewsFor(
  sql: string,
  catalog: Catalog,
  warehouse: Warehouse,
): Promise<ViewRows[]> {
  const names = dottedNames(sql);
  const ids = catalog.viewIds((id) => names.some((name) => sameName(name, id)));
  if (ids.length === 0) return [];
  const twins = ids.filter((id) => ids.some((other) => other !== id && sameName(other, id)));
  if (twins.length)
    throw new UserError(`DuckDB cannot tell the views ${listOf(twins)} apart. Rename one.`);
  const { readLocalViews } = await import('@headrace/views');
  return readLocalViews(catalog, warehouse, ids, (message) =>
    console.error(printable(`warning: ${message}`)),
  );
}

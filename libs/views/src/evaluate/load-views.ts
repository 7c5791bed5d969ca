import { didYouMean, UserError } from '@headrace/base';
import {
  type Catalog,
  type CatalogContents,
  readCatalog,
  refuseErrors,
  type Table,
} from '@headrace/catalog';
import { openAnalyser } from '../analyser/analyser';
import { type ResolvedView, resolveViews } from '../check/resolve-views';

export interface LoadedViews {
  contents: CatalogContents;
  /** With the views under them, in dependency order. */
  resolved: Map<string, ResolvedView>;
}

/** Resolves some of a catalog's views, and fails if any of them, or any under them, has an error. */
export async function loadViews(catalog: Catalog, ids: readonly string[]): Promise<LoadedViews> {
  const contents = readCatalog(catalog.folder);
  const known = contents.views.map(({ id }) => id);
  const unknown = ids.find((id) => !known.includes(id));
  if (unknown)
    throw new UserError(`The catalog has no view ${unknown}.${didYouMean(unknown, known)}`);
  const resolved = resolveViews(await openAnalyser(), contents, ids);
  for (const [id, { findings }] of resolved) refuseErrors(findings, `The view ${id}`);
  return { contents, resolved };
}

/** A view and those under it, in dependency order. */
export function viewsUnder(resolved: LoadedViews['resolved'], id: string): ResolvedView[] {
  const reached = new Set([id]);
  for (const each of reached) for (const read of resolved.get(each)?.reads ?? []) reached.add(read);
  return [...resolved.values()].filter(({ view }) => reached.has(view.id));
}

/** The places that keep the analyser from knowing a view's columns. */
export const unknownParts = (resolved: LoadedViews['resolved'], id: string): string =>
  viewsUnder(resolved, id)
    .find(({ fields }) => !fields)!
    .findings.map(({ file, line, column, message }) => `${file}:${line}:${column}: ${message}`)
    .join('\n');

/**
 * Views with their columns, for generated types.
 * @param skip Hears of a view whose columns cannot be told. Left out, that is an error.
 */
export async function viewsAsTables(
  catalog: Catalog,
  ids: readonly string[],
  skip?: (message: string) => void,
): Promise<Table[]> {
  const { resolved } = await loadViews(catalog, ids);
  return ids.flatMap((id) => {
    const { fields, view } = resolved.get(id)!;
    const { description } = view;
    if (fields) return { id, fields, description, kind: 'VIEW', deletionProtection: false };
    const message = `The view ${id} gets no row type, because its columns are not known. ${unknownParts(resolved, id)}`;
    if (!skip) throw new UserError(message);
    skip(message);
    return [];
  });
}

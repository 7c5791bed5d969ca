// A live view may name its own project, where its file does not. To an import, that is no difference.
import type { CatalogContents, Environment } from '@headrace/catalog';
import { isView, type ResourceChange, tableIdIn, type Values } from '../guard/plan';

export interface Queries {
  /** By view. */
  files: ReadonlyMap<string, string>;
  plain(sql: string): string;
}

export async function queriesOf(
  { views, imported }: CatalogContents,
  { project }: Environment,
): Promise<Queries | undefined> {
  if (!views.some(({ id }) => imported?.has(id))) return undefined;
  const { openAnalyser, portableQuery } = await import('@headrace/views');
  const analyser = await openAnalyser();
  return {
    files: new Map(views.map(({ id, sql }) => [id, sql])),
    plain: (sql) => portableQuery(analyser, sql, project).trim(),
  };
}

/** The import of a view, with the live query and the file's in a form that can be compared. */
export function withPlainQueries(resource: ResourceChange, queries?: Queries): ResourceChange {
  const { before, after, importing } = resource.change;
  if (!queries || !importing || !isView(before) || !isView(after)) return resource;
  const plain = (values: Values, sql?: string): Values => {
    const key = values.view?.length ? 'view' : 'materialized_view';
    const [block] = values[key]!;
    return { ...values, [key]: [{ ...block, query: queries.plain(sql ?? block!.query!) }] };
  };
  // The plan does not show the file's query for a materialized view that is imported.
  const file = queries.files.get(tableIdIn(after!));
  return {
    ...resource,
    change: { ...resource.change, before: plain(before!), after: plain(after!, file) },
  };
}

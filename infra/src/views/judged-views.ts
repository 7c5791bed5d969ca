// The views of a catalog, with what the stack must know of their meaning.
import {
  type CatalogContents,
  type Field,
  refuseErrors,
  shortHash,
  swapLabels,
  type Table,
  type View,
} from '@headrace/catalog';

export interface JudgedView extends View {
  /** Undefined where the analyser cannot tell them. */
  fields?: Field[];
  /** The tables and views of the catalog that its query names. */
  reads: string[];
  /** The text that BigQuery gets. */
  query: string;
  /** Changes whenever a materialized view must be made again, though its tables stay. */
  definition: string;
}

const shapeOf = (fields: readonly Field[] = []): unknown[] =>
  fields.map(({ name, type, mode, fields: inner }) => [
    name,
    type,
    mode === 'REPEATED',
    shapeOf(inner),
  ]);

/** A column that is migrated is no longer the one that a materialized view has stored. */
function columnsNamed({ sql }: View, table: Table): unknown[] {
  const text = sql.toLowerCase();
  const named = table.fields.filter(({ name }) => text.includes(name.toLowerCase()));
  return [shapeOf(named), swapLabels(table)];
}

/** Each after those that it reads. Fails with the errors that `schema check` finds in them. */
export async function judgeViews(catalog: CatalogContents): Promise<JudgedView[]> {
  if (catalog.views.length === 0) return [];
  const { openAnalyser, resolveViews, stampedQuery } = await import('@headrace/views');
  const resolved = [...resolveViews(await openAnalyser(), catalog).values()];
  refuseErrors(resolved.flatMap(({ findings }) => findings));

  const tables = new Map(catalog.tables.map((table) => [table.id, table]));
  const hashes = new Map<string, string>();
  const hashOf = (value: unknown): string => shortHash(JSON.stringify(value));
  return resolved.map(({ view, fields, reads }) => {
    const sources = (): unknown[] =>
      reads.map((id) => hashes.get(id) ?? shapeOf(tables.get(id)?.fields));
    const hash = hashOf(fields ? shapeOf(fields) : sources());
    hashes.set(view.id, hash);
    const stored = view.materializedView
      ? reads.flatMap((id) => tables.get(id) ?? []).map((table) => columnsNamed(view, table))
      : [];
    const isStamped = !view.materializedView && reads.length > 0;
    return {
      ...view,
      fields,
      reads,
      query: isStamped ? stampedQuery(view.sql, hash) : view.sql,
      definition: hashOf([view.sql, hash, stored]),
    };
  });
}

import { isDeepStrictEqual } from 'node:util';
import { type Field, isError, sameName, type Table } from '@headrace/catalog';
import type { Analyser } from '../analyser/analyser';
import { type ResolvedView, resolveViews, type ViewSources } from '../check/resolve-views';
import { mayUse } from './places';

/** The views that use a column, told by whether they notice when another stands in its place. */
export function viewsNoticing(
  analyser: Analyser,
  sources: ViewSources,
  views: readonly ResolvedView[],
  table: Table,
  standIn: Field,
  column: string,
): ResolvedView[] {
  if (views.length === 0) return [];
  const fields = table.fields.map((field) => (sameName(field.name, column) ? standIn : field));
  const tables = sources.tables.map((each) => (each === table ? { ...table, fields } : each));
  const probed = resolveViews(
    analyser,
    { ...sources, tables },
    views.map(({ view }) => view.id),
  );
  return views.filter(({ view, fields }) => {
    const probe = probed.get(view.id)!;
    if (fields && probe.fields) return !isDeepStrictEqual(fields, probe.fields);
    return probe.findings.some(isError) || mayUse(view, column);
  });
}

// A view with TO_JSON_STRING(row) keeps its own columns when the row loses one, but gives other values.
import { quote } from '@headrace/base';
import { changeInView, type FileChange, sameQuery } from '@headrace/catalog';
import type { Analyser } from '../analyser/analyser';
import { Breakdown } from '../analyser/machine';
import { resolvedTree } from '../analyser/resolved-tree';
import { type Serialised, serialisedValues, SERIALISERS } from '../analyser/serialised-values';
import type { ResolvedView } from '../check/resolve-views';
import { columnChanges } from './column-changes';
import { lineOf, whereNamed } from './places';
import type { Versions } from './versions';

function valuesIn(analyser: Analyser, version: Versions['before'], id: string): Serialised[] {
  const { analysedSql, reads } = version.views.get(id)!;
  const relations = reads.map(
    (read) => version.tables.get(read) ?? { id: read, fields: version.fieldsOf(read)! },
  );
  return serialisedValues(resolvedTree(analyser, analysedSql!, relations));
}

function compared(analyser: Analyser, { view }: ResolvedView, versions: Versions): FileChange[] {
  const after = valuesIn(analyser, versions.after, view.id);
  return valuesIn(analyser, versions.before, view.id).flatMap(({ by, fields }, at) =>
    columnChanges(fields, after[at]?.fields ?? []).flatMap(({ kind, column, from, to }) => {
      if (kind === 'added') return [];
      const fate = kind === 'removed' ? 'is removed' : `changes from ${from} to ${to}`;
      const message = `Column ${quote(column)} ${fate} in what the view gives to ${by}, so the view’s values may change.`;
      return changeInView(view, { rule: `view-column-${kind}`, column, message }, lineOf(view, by));
    }),
  );
}

/** What is lost from the rows and STRUCTs that a view serialises. Whoever edits the view sees to that. */
export function serialisedLosses(
  analyser: Analyser,
  latest: ResolvedView,
  versions: Versions,
): FileChange[] {
  const { view } = latest;
  const old = versions.before.views.get(view.id);
  if (!old?.fields || !latest.fields || !sameQuery(old.view.sql, view.sql)) return [];
  if (versions.lossesBelow(latest).length === 0) return [];
  if (SERIALISERS.every((name) => whereNamed(view, name) === undefined)) return [];
  try {
    return compared(analyser, latest, versions);
  } catch (error) {
    if (!(error instanceof Breakdown)) throw error;
    const message = `The view may serialise a column that this change removes or retypes, but is too large for the analyser to tell (${error.message}).`;
    return [changeInView(view, { rule: 'view-not-judged', message })];
  }
}

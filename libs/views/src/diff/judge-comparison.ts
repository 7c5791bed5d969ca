import {
  changeInView,
  type Comparison,
  type FileChange,
  type Reach,
  type ViewVerdict,
} from '@headrace/catalog';
import { type Analyser, openAnalyser } from '../analyser/analyser';
import type { ResolvedView } from '../check/resolve-views';
import { captured } from './captured';
import { judgeView } from './judge-view';
import { whereNamed } from './places';
import { redirected } from './redirected';
import { serialisedLosses } from './serialised';
import { Versions } from './versions';

/** A materialized view does not outlive its base table, or a column that it stores. */
function replacedWithBase({ view, reads }: ResolvedView, { changes }: Reach): FileChange[] {
  if (!view.materializedView) return [];
  const isNew = changes.some(
    ({ table, rule }) => table === view.id && ['view-added', 'view-replaced'].includes(rule),
  );
  const base = changes.find(
    ({ table, effect, column }) =>
      reads.includes(table) &&
      (effect === 'replaces-table' ||
        (effect === 'migrates' && whereNamed(view, column!) !== undefined)),
  );
  if (isNew || !base) return [];
  const message = `The materialized view is replaced, because its base table ${base.table} is replaced or migrated.`;
  return [changeInView(view, { rule: 'view-replaced', message })];
}

/** One approval covers a rule and a column, so each pair is told once. */
const withFurther = (changes: FileChange[], further: FileChange[]): FileChange[] =>
  further.reduce(
    (all, next) =>
      all.some(({ rule, column }) => rule === next.rule && column === next.column)
        ? all
        : [...all, next],
    changes,
  );

function judgeReach(analyser: Analyser, reach: Reach): ViewVerdict {
  const versions = new Versions(analyser, reach);
  const reached = new Set(reach.views.map(({ id }) => id));
  const views = [...versions.after.views.values()].filter(({ view }) => reached.has(view.id));
  const changes = views.flatMap((each) => [
    ...withFurther(judgeView(each, versions), serialisedLosses(analyser, each, versions)),
    ...replacedWithBase(each, reach),
  ]);
  const spokenOf = new Set(changes.map(({ table }) => table));
  const quiet = [...reached].filter((id) => !spokenOf.has(id));
  // A deleted table is no longer among what a view reads, but the view is still downstream of it.
  const reads = views.flatMap(({ view, reads, fields }) =>
    fields ? [[view.id, reads] as const] : [],
  );
  return {
    changes: [
      ...changes,
      ...redirected(analyser, versions),
      ...captured(analyser, versions, quiet),
    ],
    reads: new Map(reads),
  };
}

/** Every change of a comparison, with what it does to views. The analyser is opened only if it reaches one. */
export async function judgeComparison(comparison: Comparison): Promise<FileChange[]> {
  if (!comparison.reachesViews) return comparison.conclude();
  const analyser = await openAnalyser();
  return comparison.conclude((reach) => judgeReach(analyser, reach));
}

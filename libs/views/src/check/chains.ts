// What BigQuery refuses of views that read views: a circle, and too long a chain.
import { shorten } from '@headrace/base';
import { type Finding, type View, viewFinding } from '@headrace/catalog';

/** "Maximum nested view levels", in BigQuery's quotas. */
const MOST_LEVELS = 15;

/** @param at Where the query names a table or view that it reads. */
type ChainCheck = (
  view: View,
  reads: readonly string[],
  at: (id?: string) => number | undefined,
) => Finding | undefined;

/** A check that must be given each view after those that it reads. */
export function chainCheck(circles: ReadonlyMap<string, string[]>): ChainCheck {
  const depths = new Map<string, number>();
  return (view, reads, at) => {
    const circle = circles.get(view.id);
    if (circle) {
      const message = `A view cannot read itself, but ${shorten(circle.join(' reads '), 400)}.`;
      return viewFinding(view, 'view-circle', message, at(circle[1]));
    }
    const depth = 1 + Math.max(0, ...reads.map((id) => depths.get(id) ?? 0));
    // Its readers get stored rows, and not its query.
    depths.set(view.id, view.materializedView ? 0 : depth);
    if (depth <= MOST_LEVELS) return undefined;
    const message = `This makes a chain of ${depth} views, but BigQuery can query only ${MOST_LEVELS}. Merge some, or store one as a table.`;
    return viewFinding(
      view,
      'view-too-deep',
      message,
      at(reads.find((id) => depths.get(id) === depth - 1)),
    );
  };
}

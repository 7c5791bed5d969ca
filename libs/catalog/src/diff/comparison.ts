// A comparison of files waits for the views that it reaches to be judged, which takes the analyser.
import type { Approval } from '../model/approval';
import { downstreamIn, dataFlow, type FlowNode } from '../model/data-flow';
import { approve } from './approvals';
import type { FileChange } from './compare-items';
import { changeInView } from './compare-views';
import type { EditedCatalog } from './edited-catalogs';
import { type Reach, reachOf } from './reach';
import { Mentions } from './view-mentions';

export interface ViewVerdict {
  changes: FileChange[];
  /** What each view reads, where the analyser could tell. */
  reads?: ReadonlyMap<string, readonly string[]>;
}

export interface Comparison {
  /** Whether `conclude` needs a judge. */
  reachesViews: boolean;
  /** Every change. Without a judge, each view that is reached blocks as not judged. */
  conclude(judge?: (reach: Reach) => ViewVerdict): FileChange[];
}

const unjudged = ({ views }: Reach): ViewVerdict => ({
  changes: views.map((view) =>
    changeInView(view, {
      rule: 'view-not-judged',
      message:
        'The change reaches this view, but its query was not analysed. `headrace schema diff` does that.',
    }),
  ),
});

function withDownstream(
  changes: readonly FileChange[],
  { before, after }: EditedCatalog,
  reads: Map<string, readonly string[]>,
): FileChange[] {
  const idsIn = (dataset: string): string[] => before.idsIn(dataset);
  const follow = downstreamIn(dataFlow({ pipelines: after.pipelines(), reads, idsIn }));
  const relation = (name: string): FlowNode => ({
    kind: reads.has(name) ? 'view' : 'table',
    name,
  });
  const known = new Map<string, FileChange['downstream']>();
  const downstreamOf = ({ kind, table: name }: FileChange): FileChange['downstream'] => {
    const starts =
      kind === 'dataset'
        ? idsIn(name).map(relation)
        : [kind === 'bucket' ? { kind, name } : relation(name)];
    const nodes = follow(starts);
    const names = (wanted: string): string[] =>
      nodes
        .flatMap((node) =>
          node.kind === wanted && (wanted !== kind || node.name !== name) ? node.name : [],
        )
        .sort();
    const [views, pipelines] = [names('view'), names('pipeline')];
    return views.length || pipelines.length ? { views, pipelines } : undefined;
  };
  return changes.map((change) => {
    const key = `${change.kind} ${change.table}`;
    if (!known.has(key)) known.set(key, downstreamOf(change));
    const downstream = known.get(key);
    return downstream ? { ...change, downstream } : change;
  });
}

function comparisonIn(catalog: EditedCatalog, changes: FileChange[]): Comparison {
  const views = catalog.after.views(catalog.inTableFiles());
  const mentions = new Mentions(catalog);
  const reach = reachOf(catalog, views, mentions, changes);
  return {
    reachesViews: reach !== undefined,
    conclude(judge = unjudged) {
      const verdict = reach && judge(reach);
      const reads = new Map(
        views.map((view) => [
          view.id,
          verdict?.reads?.get(view.id) ?? [...mentions.of(view).keys()],
        ]),
      );
      return withDownstream([...changes, ...(verdict?.changes ?? [])], catalog, reads);
    },
  };
}

/** A change, and the catalog that it lies in, if any. */
export type Located = [FileChange, EditedCatalog | undefined];

export function comparisonOf(
  changes: readonly Located[],
  approvals: readonly Approval[],
): Comparison {
  const within = (catalog?: EditedCatalog): FileChange[] =>
    changes.flatMap(([change, home]) => (home === catalog ? change : []));
  const parts = [...new Set(changes.flatMap(([, home]) => home ?? []))].map((catalog) =>
    comparisonIn(catalog, within(catalog)),
  );
  return {
    reachesViews: parts.some(({ reachesViews }) => reachesViews),
    conclude: (judge) =>
      approve([...parts.flatMap((part) => part.conclude(judge)), ...within()], approvals),
  };
}

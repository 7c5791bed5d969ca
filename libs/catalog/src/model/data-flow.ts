// What feeds what in a catalog.
import { isOutput, type PipelineFile, type Resources } from './pipeline';
import { tableId, tryParseTableName } from './table-name';

export interface FlowNode {
  kind: 'bucket' | 'pipeline' | 'table' | 'view';
  name: string;
}

/** Rows flow from `from` to `to`. */
export interface FlowEdge {
  from: FlowNode;
  to: FlowNode;
}

export interface FlowSources {
  pipelines: readonly PipelineFile[];
  /** For every view, the tables and views that it reads. */
  reads: ReadonlyMap<string, readonly string[]>;
  /** The tables and views of a dataset. */
  idsIn(dataset: string): readonly string[];
}

const keyOf = ({ kind, name }: FlowNode): string => `${kind} ${name}`;

/** The graph of buckets, pipelines, tables and views. A table that only a flag names is not in it. */
export function dataFlow({ pipelines, reads, idsIn }: FlowSources): FlowEdge[] {
  const relation = (name: string): FlowNode => ({
    kind: reads.has(name) ? 'view' : 'table',
    name,
  });
  const nodesOf = ({ tables, datasets, buckets }: Resources, more: string[]): FlowNode[] => {
    const named = [...tables, ...more].flatMap((name) => tryParseTableName(name) ?? []);
    return [
      ...[...new Set([...named.map(tableId), ...datasets.flatMap(idsIn)])].map(relation),
      ...buckets.map((name): FlowNode => ({ kind: 'bucket', name })),
    ];
  };
  const ofPipelines = pipelines.flatMap((pipeline) => {
    const self: FlowNode = { kind: 'pipeline', name: pipeline.name };
    const ofFlags = (areWritten: boolean): string[] =>
      pipeline.parameters
        .filter((each) => each.type === 'table' && isOutput(each) === areWritten)
        .flatMap((each) => each.default ?? each.schema ?? []);
    return [
      ...nodesOf(pipeline.reads, ofFlags(false)).map((from) => ({ from, to: self })),
      ...nodesOf(pipeline.writes, ofFlags(true))
        .filter(({ kind }) => kind !== 'view')
        .map((to) => ({ from: self, to })),
    ];
  });
  const ofViews = [...reads].flatMap(([view, ids]) =>
    ids.map((id) => ({ from: relation(id), to: relation(view) })),
  );
  return [...ofPipelines, ...ofViews];
}

/** A function that gives all that some nodes feed, at any depth, nearest first. */
export function downstreamIn(
  edges: readonly FlowEdge[],
): (starts: readonly FlowNode[]) => FlowNode[] {
  const fed = new Map<string, FlowNode[]>();
  for (const { from, to } of edges) {
    if (!fed.has(keyOf(from))) fed.set(keyOf(from), []);
    fed.get(keyOf(from))!.push(to);
  }
  return (starts) => {
    const found = new Map<string, FlowNode>();
    const follow = (node: FlowNode): void =>
      fed.get(keyOf(node))?.forEach((next) => found.set(keyOf(next), next));
    starts.forEach(follow);
    for (const node of found.values()) follow(node);
    return [...found.values()];
  };
}

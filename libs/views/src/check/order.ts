/** The views that each view reads. */
export type Graph = ReadonlyMap<string, readonly string[]>;

/** The shortest way from a view back to itself, with the view at both ends. */
function circleThrough(id: string, graph: Graph): string[] | undefined {
  const cameFrom = new Map<string, string>();
  const queue = [id];
  for (const from of queue) {
    for (const next of graph.get(from) ?? []) {
      if (cameFrom.has(next)) continue;
      cameFrom.set(next, from);
      queue.push(next);
    }
    if (cameFrom.has(id)) break;
  }
  if (!cameFrom.has(id)) return undefined;
  const circle = [id];
  do circle.push(cameFrom.get(circle.at(-1)!)!);
  while (circle.at(-1) !== id);
  return circle.reverse();
}

/** Each layer reads only earlier ones. Views in a circle, and those over them, are left out. */
function layersOf(graph: Graph): string[][] {
  const waitingFor = new Map([...graph].map(([id, reads]) => [id, reads.length]));
  const readers = new Map([...graph.keys()].map((id) => [id, [] as string[]]));
  for (const [id, reads] of graph) for (const read of reads) readers.get(read)!.push(id);
  const isFreed = (id: string): boolean =>
    waitingFor.set(id, waitingFor.get(id)! - 1).get(id) === 0;
  const layers: string[][] = [];
  let layer = [...graph.keys()].filter((id) => waitingFor.get(id) === 0);
  for (; layer.length > 0; layer = layer.flatMap((id) => readers.get(id)!).filter(isFreed))
    layers.push(layer.sort());
  return layers;
}

/** Views in dependency order. Those that are part of a circle come first, as if they read nothing. */
export function order(graph: Graph): { layers: string[][]; circles: Map<string, string[]> } {
  const placed = new Set(layersOf(graph).flat());
  const circles = new Map<string, string[]>();
  for (const id of graph.keys()) {
    const circle = placed.has(id) ? undefined : circleThrough(id, graph);
    if (circle) circles.set(id, circle);
  }
  const broken = [...graph].map(([id, reads]) => [id, circles.has(id) ? [] : reads] as const);
  return { layers: layersOf(new Map(broken)), circles };
}

import type { Edge, Subject } from '../facts/site-facts';

export type Direction = 'upstream' | 'downstream';

/** What a picture shows. An arrow holds the indexes of its two nodes. */
export interface Excerpt {
  nodes: Subject[];
  arrows: [from: number, to: number][];
}

/** On each side of a page's subject: the neighbours that are drawn, and their own neighbours. */
export const MOST_NEIGHBOURS = 6;
const MOST_BEYOND = 4;

const keyOf = ({ kind, name }: Subject): string => `${kind} ${name}`;

export function excerptOf(edges: Edge[], first: Subject[] = []): Excerpt {
  const subjects = [...first, ...edges.flatMap(({ from, to }) => [from, to])];
  const nodes = new Map(subjects.map((subject) => [keyOf(subject), subject]));
  const indexes = new Map([...nodes.keys()].map((key, index) => [key, index]));
  const indexOf = (subject: Subject): number => indexes.get(keyOf(subject))!;
  return {
    nodes: [...nodes.values()],
    arrows: edges.map(({ from, to }) => [indexOf(from), indexOf(to)]),
  };
}

export class Graph {
  private readonly edges = {
    upstream: new Map<string, Edge[]>(),
    downstream: new Map<string, Edge[]>(),
  };

  constructor(edges: Edge[]) {
    const add = (lists: Map<string, Edge[]>, key: string, edge: Edge): void => {
      if (!lists.get(key)?.push(edge)) lists.set(key, [edge]);
    };
    for (const edge of edges) {
      add(this.edges.upstream, keyOf(edge.to), edge);
      add(this.edges.downstream, keyOf(edge.from), edge);
    }
  }

  neighbours(subject: Subject, direction: Direction): Subject[] {
    return this.edgesAt(subject, direction).map(({ from, to }) =>
      direction === 'upstream' ? from : to,
    );
  }

  /** The subject, which is node 0, its first neighbours, and one step more where that step is small. */
  around(subject: Subject): Excerpt {
    const edges = (['upstream', 'downstream'] as const).flatMap((direction) => {
      const neighbours = this.neighbours(subject, direction);
      const beyond = neighbours.flatMap((neighbour) => this.edgesAt(neighbour, direction));
      const fits = neighbours.length <= MOST_NEIGHBOURS && beyond.length <= MOST_BEYOND;
      return [
        ...this.edgesAt(subject, direction).slice(0, MOST_NEIGHBOURS),
        ...(fits ? beyond : []),
      ];
    });
    return excerptOf([...new Set(edges)], [subject]);
  }

  private edgesAt(subject: Subject, direction: Direction): Edge[] {
    return this.edges[direction].get(keyOf(subject)) ?? [];
  }
}

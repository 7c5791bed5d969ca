import { count } from '@headrace/base';
import type { Edge, Subject } from '../facts/site-facts';
import { type Content, markup } from '../html/markup';
import { link, notes, type Term, terms } from '../html/parts';
import { excerptOf, type Graph, MOST_NEIGHBOURS } from './graph';
import { picture } from './picture';

/** Past these, one picture of everything is slow to lay out and hard to read. */
const WHOLE = { nodes: 40, edges: 60 };

function list(subjects: Subject[]): Content {
  const links = subjects.map((subject) => markup`<div>${link(subject)}</div>`);
  const rest = links.splice(MOST_NEIGHBOURS);
  return [
    links,
    rest.length > 0 &&
      markup`<details><summary>${rest.length} more, not in the picture</summary>${rest}</details>`,
  ];
}

const LABELS: Partial<Record<Subject['kind'], [upstream: string, downstream: string]>> = {
  pipeline: ['Reads', 'Writes'],
  view: ['Reads', 'Read by'],
};

/** A page's neighbours: the first as a picture, and all as lists. */
export function lineageOf(graph: Graph, subject: Subject, more: Term[] = []): Content {
  const excerpt = graph.around(subject);
  const [upstream, downstream] = LABELS[subject.kind] ?? ['Written by', 'Read by'];
  return [
    excerpt.arrows.length > 0
      ? picture(excerpt, `Lineage of ${subject.name}, which is also listed below`, '../', 0)
      : notes([
          `Nothing else in the catalog is declared to feed this ${subject.kind} or to use it.`,
        ]),
    terms([
      [upstream, list(graph.neighbours(subject, 'upstream'))],
      [downstream, list(graph.neighbours(subject, 'downstream'))],
      ...more,
    ]),
  ];
}

export function wholeLineage(edges: Edge[]): Content {
  if (edges.length === 0) return undefined;
  const excerpt = excerptOf(edges);
  return excerpt.nodes.length <= WHOLE.nodes && edges.length <= WHOLE.edges
    ? picture(excerpt, 'Lineage of the whole catalog, from left to right', '')
    : notes([
        `With ${count(edges.length, 'connection')}, the catalog is too large for one picture. Each page shows its own neighbours.`,
      ]);
}

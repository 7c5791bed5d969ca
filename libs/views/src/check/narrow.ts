// The analyser's time grows with the width of a query's tables, so it is told of few columns.
import type { Relation } from '../analyser/sql-catalog';
import { holds, lineage, namesOf, type SyntaxNode } from '../analyser/syntax';
import type { ReadQuery } from './read-query';

type Query = ReadQuery & { reads: string[] };

const TAKES_ALL = /^Pipe|^FromQuery|^TableClause|Pivot|Unpivot|MatchRecognize/;

/** The tables and views, in lower case, of which a query may use a column without naming it. */
function takenWhole({ nodes, uses, view, reads }: Query): string[] {
  if (nodes.some(({ kind }) => TAKES_ALL.test(kind)) || /\bNATURAL\b/i.test(view.sql))
    return reads.map((id) => id.toLowerCase());
  const lastName = (node: SyntaxNode): string | undefined =>
    namesOf(node).at(-1)?.toLowerCase().split('.').at(-1);
  // COUNT(*) is the one star that takes no column.
  const starred = nodes
    .filter(({ kind, role }) => /^Star(WithModifiers)?$/.test(kind) && role !== 'arguments')
    .map((star) => lineage(star).find(({ kind }) => kind === 'Select') ?? nodes[0]!);
  // A table's alias alone is its whole row, in `alias.*` too.
  const values = new Set(
    nodes
      .filter(
        ({ kind, role, children }) =>
          kind === 'PathExpression' && role !== 'pathExpr' && children.length === 1,
      )
      .map(lastName),
  );
  return uses
    .filter(
      ({ path }) =>
        starred.some((select) => holds(select, path)) ||
        path.parent!.children.some((part) => values.has(lastName(part))),
    )
    .map(({ name }) => name.toLowerCase());
}

/** What the queries read, each with only the columns that one of them may use. */
export function narrowed(
  queries: readonly Query[],
  relations: ReadonlyMap<string, Relation>,
): Relation[] {
  const kept = new Map<string, Set<string>>();
  for (const query of queries) {
    const names = new Set(query.nodes.flatMap(({ text }) => text?.toLowerCase() ?? []));
    const whole = takenWhole(query);
    for (const id of query.reads.filter((each) => relations.has(each))) {
      const columns = kept.get(id) ?? new Set<string>();
      const isWhole = whole.includes(id.toLowerCase());
      for (const [index, { name }] of relations.get(id)!.fields.entries())
        if (index === 0 || isWhole || names.has(name.toLowerCase())) columns.add(name);
      kept.set(id, columns);
    }
  }
  return [...kept].map(([id, columns]) => {
    const relation = relations.get(id)!;
    return { ...relation, fields: relation.fields.filter(({ name }) => columns.has(name)) };
  });
}

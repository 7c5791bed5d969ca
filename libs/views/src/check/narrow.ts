// The analyser's time grows with the width of a query's tables, so it is told of few columns.
import type { Relation } from '../analyser/sql-catalog';
import { namesOf, type SyntaxNode } from '../analyser/syntax';
import type { ReadQuery } from './read-query';

const TAKES_ALL = /Star|^Pipe|^FromQuery|^TableClause|Pivot|Unpivot|MatchRecognize/;

/** The names in a query, in lower case. Undefined if it may use a column without naming it. */
function namesUsed({ nodes, uses, view }: ReadQuery): Set<string> | undefined {
  const lower = (node: SyntaxNode): string[] => namesOf(node).map((name) => name.toLowerCase());
  const rows = new Set(
    uses.flatMap(({ path }) => path.parent!.children.flatMap((part) => lower(part).slice(-1))),
  );
  const takesAll = (node: SyntaxNode): boolean => {
    // COUNT(*) is the one star that takes no column.
    if (TAKES_ALL.test(node.kind)) return node.role !== 'arguments';
    const isValue = node.kind === 'PathExpression' && node.role !== 'pathExpr';
    return isValue && node.children.length === 1 && rows.has(lower(node)[0]!);
  };
  if (nodes.some(takesAll) || /\bNATURAL\b/i.test(view.sql)) return undefined;
  return new Set(nodes.flatMap(({ text }) => text?.toLowerCase() ?? []));
}

/** What the queries read, each with only the columns that one of them may use. */
export function narrowed(
  queries: readonly (ReadQuery & { reads: string[] })[],
  relations: ReadonlyMap<string, Relation>,
): Relation[] {
  const kept = new Map<string, Set<string>>();
  for (const query of queries) {
    const names = namesUsed(query);
    for (const id of query.reads.filter((each) => relations.has(each))) {
      const columns = kept.get(id) ?? new Set<string>();
      for (const [index, { name }] of relations.get(id)!.fields.entries())
        if (index === 0 || !names || names.has(name.toLowerCase())) columns.add(name);
      kept.set(id, columns);
    }
  }
  return [...kept].map(([id, columns]) => {
    const relation = relations.get(id)!;
    return { ...relation, fields: relation.fields.filter(({ name }) => columns.has(name)) };
  });
}

// What a view's query names, found without knowing any columns.
import type { View } from '@headrace/catalog';
import type { Analyser } from '../analyser/analyser';
import { Breakdown, Refusal } from '../analyser/machine';
import { namesOf, parse, type SyntaxNode, tablePaths } from '../analyser/syntax';

export interface TableUse {
  /** As written, without backticks. */
  name: string;
  path: SyntaxNode;
}

export interface ReadQuery {
  view: View;
  /** Empty if the query does not parse. */
  nodes: SyntaxNode[];
  uses: TableUse[];
}

export function readQuery(analyser: Analyser, view: View): ReadQuery {
  try {
    const nodes = parse(analyser, view.sql);
    const key = (names: string[]): string => JSON.stringify(names).toLowerCase();
    const tables = new Set(tablePaths(analyser, view.sql).map(key));
    const withNames = nodes.filter(({ kind }) => kind === 'AliasedQuery');
    const own = new Set(withNames.map((node) => key(namesOf(node))));
    const uses = nodes
      .filter(({ role }) => role === 'pathExpr' || role === 'tablePath')
      .filter((path) => tables.has(key(namesOf(path))) && !own.has(key(namesOf(path))))
      .map((path) => ({ name: namesOf(path).join('.'), path }));
    return { view, nodes, uses };
  } catch (error) {
    // Analysing it meets the same fault, and tells where it is.
    if (error instanceof Refusal || error instanceof Breakdown)
      return { view, nodes: [], uses: [] };
    throw error;
  }
}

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

const key = (names: string[]): string => JSON.stringify(names).toLowerCase();

function tablesIn(analyser: Analyser, sql: string, nodes: SyntaxNode[]): SyntaxNode[] {
  const ofKind = (wanted: string): SyntaxNode[] => nodes.filter(({ kind }) => kind === wanted);
  const own = new Set(ofKind('AliasedQuery').map((node) => key(namesOf(node))));
  const all = nodes.filter(({ role }) => role === 'pathExpr' || role === 'tablePath');
  const paths = all.filter((path) => !own.has(key(namesOf(path))));
  // A path that starts with an alias may be an array. Only then is it worth asking.
  const named = [...all, ...ofKind('Alias'), ...ofKind('AliasedQuery')];
  const aliases = new Set(named.map((node) => key(namesOf(node).slice(-1))));
  if (!paths.some((path) => aliases.has(key(namesOf(path).slice(0, 1))))) return paths;
  const tables = new Set(tablePaths(analyser, sql).map(key));
  return paths.filter((path) => tables.has(key(namesOf(path))));
}

export function readQuery(analyser: Analyser, view: View): ReadQuery {
  try {
    const nodes = parse(analyser, view.sql);
    const uses = tablesIn(analyser, view.sql, nodes).map((path) => ({
      name: namesOf(path).join('.'),
      path,
    }));
    return { view, nodes, uses };
  } catch (error) {
    // Analysing it meets the same fault, and tells where it is.
    if (error instanceof Refusal || error instanceof Breakdown)
      return { view, nodes: [], uses: [] };
    throw error;
  }
}

// What a view's query names, found without knowing any columns.
import type { View } from '@headrace/catalog';
import type { Analyser } from '../analyser/analyser';
import { Breakdown, Refusal } from '../analyser/machine';
import { namesOf, parse, type SyntaxNode, tablePaths } from '../analyser/syntax';

interface NamedTable {
  /** As written, without backticks. */
  name: string;
  path: SyntaxNode;
}

export interface ReadQuery {
  view: View;
  /** Empty if the query does not parse. */
  nodes: SyntaxNode[];
  uses: NamedTable[];
}

/** A `*` that may end a table's name. */
const BARE_WILDCARD = /\*(?<=(\b(FROM|JOIN)\s+[\w`.-]+\.\w*|,\s*[\w`.-]+\.\w+)\*)(?!\s*[\d(])/gi;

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

/** Undefined if it does not parse. Analysing it meets the same fault, and tells where it is. */
function read(
  analyser: Analyser,
  view: View,
  stars: readonly number[] = [],
): ReadQuery | undefined {
  const sql = view.sql.replace(/\*/g, (star, at: number) => (stars.includes(at) ? '_' : star));
  try {
    const nodes = parse(analyser, sql);
    const uses = tablesIn(analyser, sql, nodes).map((path) => {
      const name = namesOf(path).join('.');
      return { name: stars.includes(path.end - 1) ? `${name.slice(0, -1)}*` : name, path };
    });
    return { view, nodes, uses };
  } catch (error) {
    if (error instanceof Refusal || error instanceof Breakdown) return undefined;
    throw error;
  }
}

/** BigQuery takes a wildcard table without backticks. The parser is shown a `_` for its `*`. */
function readWithWildcards(analyser: Analyser, view: View): ReadQuery | undefined {
  const maybe = [...view.sql.matchAll(BARE_WILDCARD)].map(({ index }) => index);
  const first = maybe.length ? read(analyser, view, maybe) : undefined;
  const stars = maybe.filter((at) => first?.uses.some(({ path }) => path.end === at + 1));
  if (stars.length === 0) return undefined;
  return stars.length === maybe.length ? first : read(analyser, view, stars);
}

export const readQuery = (analyser: Analyser, view: View): ReadQuery =>
  read(analyser, view) ?? readWithWildcards(analyser, view) ?? { view, nodes: [], uses: [] };

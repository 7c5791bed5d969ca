// ZetaSQL's resolved tree, in which every name of a query is bound and every value has its type.
import type { Analyser } from './analyser';
import { analyserOptions } from './language';
import { catalogMessage, type Relation } from './sql-catalog';

export type Node = Record<string, unknown>;

/** Throws a `Refusal` or a `Breakdown`. */
export const resolvedTree = (analyser: Analyser, sql: string, tables: readonly Relation[]): Node =>
  analyser.call<Node>('Analyze', {
    sqlStatement: sql,
    simpleCatalog: catalogMessage(analyser, tables),
    options: analyserOptions(analyser),
  });

/** A field of a node, which may lie in its base class, inside the wrappers that name its own. */
export function inherited<Value>(node: Node, field: string): Value | undefined {
  const inner = node['parent'] ?? Object.entries(node).find(([key]) => key.endsWith('Node'))?.[1];
  return (node[field] ?? (inner && inherited(inner as Node, field))) as Value | undefined;
}

/** The function that a node calls, in upper case. Empty if it is no call. */
export const calledBy = (node: Node): string =>
  String((node['function'] as Node | undefined)?.['name'] ?? '')
    .replace(/^\w+:/, '')
    .toUpperCase();

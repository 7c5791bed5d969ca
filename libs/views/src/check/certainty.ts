// Once a query has stand-ins, a fault may be theirs. This finds the faults that cannot be.
import type { Fault } from '../analyser/session';
import { child, holds, lineage, namesOf, nodesAt } from '../analyser/syntax';
import type { Span, SyntaxNode } from '../analyser/syntax';
import { aliasOf, type Draft, isSource } from './draft';

/** A function that is not known may take these bare. */
const DATE_PART =
  /^((NANO|MICRO|MILLI)?SECOND|MINUTE|HOUR|DAY(OFWEEK|OFYEAR)?|(ISO)?(WEEK|YEAR)|MONTH|QUARTER|(MON|TUES|WEDNES|THURS|FRI|SATUR|SUN)DAY)$/i;

const same = (a = '', b = ''): boolean => a.toLowerCase() === b.toLowerCase();
const touches = (node: Span, spans: readonly Span[]): boolean =>
  spans.some((span) => holds(node, span));

/** The parts of a query that give the names which can be used at a node. */
function scopeOf(node: SyntaxNode): SyntaxNode[] {
  return lineage(node).flatMap(({ kind, role, parent }) => {
    if (kind === 'Query' || !parent) return [];
    if (parent.kind === 'Select') return child(parent, 'fromClause') ?? [];
    if (parent.kind === 'FromQuery') return parent;
    const follows = parent.kind === 'Query' && !['withClause', 'queryExpr'].includes(role);
    return follows ? parent.children.filter((each) => each.role !== 'withClause') : [];
  });
}

/** Adds each use of a WITH query that holds one of `spans`, at any remove. */
function spread(nodes: readonly SyntaxNode[], spans: readonly Span[]): Span[] {
  const reached = [...spans];
  const paths = nodes.filter(({ role }) => role === 'pathExpr' || role === 'tablePath');
  const waiting = new Set(nodes.filter(({ kind }) => kind === 'AliasedQuery'));
  for (let before = -1; before !== waiting.size;) {
    before = waiting.size;
    for (const query of waiting) {
      if (!touches(query, reached)) continue;
      waiting.delete(query);
      const [name] = namesOf(query);
      reached.push(...paths.filter((path) => same(namesOf(path).join('.'), name)));
    }
  }
  return reached;
}

/** Whether a node makes columns out of a value, so that an unknown type means unknown columns. */
const opensValue = ({ kind, role, start, end }: SyntaxNode, tables: readonly Span[]): boolean =>
  ['UnnestExpression', 'SelectAs', 'PivotClause', 'UnpivotClause'].includes(kind) ||
  (role === 'pathExpr' && !touches({ start, end }, tables));

export interface Query {
  nodes: readonly SyntaxNode[];
  /** The paths that name one table or WITH query. */
  tables: readonly Span[];
}

/** Whether BigQuery would find this fault too. `at` is an index into the original query. */
export function isCertain({ nodes, tables }: Query, draft: Draft, fault: Required<Fault>): boolean {
  const around = nodesAt(nodes, fault.at);
  if (!around[0] || draft.unknowns().some(({ start }) => start === fault.at)) return false;
  const scope = scopeOf(around[0]);
  const typeless = spread(nodes, draft.unknowns());
  const opened = nodes.filter(
    (node) =>
      opensValue(node, tables) &&
      [node.parent!, ...scopeOf(node)].some((part) => touches(part, typeless)),
  );
  const nameless = spread(nodes, [...draft.unknowns('columns'), ...opened]);
  const isClear = (parts: readonly SyntaxNode[], spans: Span[]): boolean =>
    !parts.some((part) => touches(part, spans));
  const isKnownAlias = (alias: string | undefined, spans: Span[]): boolean => {
    const sources = nodes.filter(
      (node) =>
        isSource(node) && same(aliasOf(node), alias) && scope.some((part) => holds(part, node)),
    );
    return sources.length > 0 && isClear(sources, spans);
  };
  const path = around[1]?.kind === 'PathExpression' ? namesOf(around[1]) : [];
  const { message } = fault;

  if (/^Unrecognized name/.test(message))
    return !DATE_PART.test(path[0] ?? '') && isClear(scope, nameless);
  if (/^Name .* not found inside/.test(message))
    return isClear(scope, nameless) || isKnownAlias(path[0], nameless);
  if (/^Column .* in SELECT \* (EXCEPT|REPLACE) list does not exist/.test(message))
    return isClear(scope, nameless);
  if (/^Field name .* does not exist/.test(message))
    return path.length > 0 && (isClear(scope, typeless) || isKnownAlias(path[0], typeless));
  const side = /in USING clause not found on (left|right) side/.exec(message)?.[1];
  const join = around.find(({ kind }) => kind === 'Join');
  if (side && join && join.parent?.kind !== 'PipeJoin')
    return isClear([child(join, side === 'left' ? 'lhs' : 'rhs') ?? join], nameless);
  if (!/^No matching signature/.test(message)) return false;
  // Other clauses can use the names of the select list, which may hold stand-ins.
  const isEarly = around.every(
    ({ role, parent }) =>
      parent?.kind !== 'Select' || ['selectList', 'whereClause', 'fromClause'].includes(role),
  );
  const whole = around.findLast(({ isExpression }) => isExpression);
  return isEarly && whole !== undefined && isClear([whole, ...scope], typeless);
}

// The parts of a query on which the restrictions of a materialized view turn.
import { child, namesOf, type SyntaxNode, withoutComments } from '../analyser/syntax';

export interface Construct {
  /** A function's name in upper case, or the words that stand for a clause. */
  name: string;
  at: number;
  isCall?: boolean;
  isDistinct?: boolean;
  /** Whether a call is a whole column of a SELECT list. */
  isColumn?: boolean;
}

const CLAUSES: Record<string, string> = {
  AnalyticFunctionCall: 'OVER',
  SystemVariableExpr: '@@',
  ForSystemTime: 'FOR SYSTEM_TIME AS OF',
  SampleClause: 'TABLESAMPLE',
  Having: 'HAVING',
  GroupBy: 'GROUP BY',
};

function constructOf(node: SyntaxNode, sql: string): Construct | undefined {
  const { kind, role, start: at, parent } = node;
  const wordsIn = (start: number, end: number): string[] =>
    withoutComments(sql.slice(start, end)).toUpperCase().match(/\w+/g) ?? [];
  if (role === 'joinLocation') return { name: `${wordsIn(at, node.end)[0]} JOIN`, at };
  if (kind === 'SetOperationMetadata') return { name: wordsIn(at, node.end).join(' '), at };
  if (kind === 'ExpressionSubquery')
    return { name: `${wordsIn(at, child(node, 'query')!.start)[0]} subquery`, at };
  if (kind !== 'FunctionCall') return kind in CLAUSES ? { name: CLAUSES[kind]!, at } : undefined;
  if (parent?.kind === 'AnalyticFunctionCall') return undefined;
  const [name, first] = [child(node, 'function')!, child(node, 'arguments')];
  return {
    name: namesOf(name).join('.').toUpperCase(),
    at,
    isCall: true,
    isDistinct: first && wordsIn(name.end, first.start).includes('DISTINCT'),
    isColumn: parent?.kind === 'SelectColumn',
  };
}

export const constructsOf = (nodes: readonly SyntaxNode[], sql: string): Construct[] =>
  nodes.flatMap((node) => constructOf(node, sql) ?? []).sort((a, b) => a.at - b.at);

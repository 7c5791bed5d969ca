import { didYouMean, quote } from '@headrace/base';
import type { Fault, Output, Session } from '../analyser/session';
import { ANY_FUNCTION } from '../analyser/sql-catalog';
import { child, holds, namesOf, nodesAt, type SyntaxNode } from '../analyser/syntax';
import { isCertain } from './certainty';
import type { Draft } from './draft';
import { explain } from './explain';
import { calledName, COMMON_FUNCTIONS, isCall } from './functions';
import { allowShortAlias, type Report, type Surroundings } from './prepare';
import type { ReadQuery } from './read-query';

/** The analyser stops at its first fault, so each one that a stand-in causes takes another run. */
const MOST_RUNS = 60;

/** Faults that may lie with the analyser, which is not the very one that BigQuery runs. */
const IN_DOUBT =
  /^(Invalid function name|Out of stack space|Resolved AST validation)|RET_CHECK|support named arguments|Named argument .* (not found|does not exist)|not (yet )?implemented|JSON_\w+ must be a constant/is;

/** Graphs, and wildcards and table functions without backticks. The match ends at the fault. */
const UNPARSED = /\bGRAPH_TABLE\s*\([^]*$|\b(FROM|JOIN)\s+([\w.-]+\.\w*\*|\w+-[\w.-]+\s*\()$/i;

/** Lets the calls of a function pass, and still has their arguments resolved. */
function standInForFunction(
  call: SyntaxNode,
  query: ReadQuery,
  draft: Draft,
  report: Report,
): void {
  const name = calledName(call);
  const hint = didYouMean(name, COMMON_FUNCTIONS, 1);
  const message = `The analyser does not know the function ${quote(name)}, so its calls and what they give are not checked.${hint}`;
  report('view-not-checked', message, call.start);
  for (const each of query.nodes.filter((node) => isCall(node) && calledName(node) === name))
    draft.replace(child(each, 'function')!, ANY_FUNCTION, 'type');
}

/** After `t.a` of an unknown table, this does `t.b` and the rest, which saves a run for each. */
function blankSiblings(around: SyntaxNode[], { nodes }: ReadQuery, draft: Draft): void {
  const select = around.find(({ kind }) => kind === 'Select');
  const [alias] = namesOf(around[1]);
  for (const node of select ? nodes : []) {
    const isPath = node.kind === 'PathExpression' && node.children.length > 1;
    if (isPath && holds(select!, node) && namesOf(node)[0] === alias) draft.blank([node]);
  }
}

/** Analyses a draft until it passes, has a fault of the query's own, or cannot be taken further. */
export function analyseDraft(
  session: Session,
  query: ReadQuery,
  known: Surroundings,
  draft: Draft,
  report: Report,
): Output[] | Fault | undefined {
  const { nodes, uses, view } = query;
  const single = nodes.filter(({ role, children }) => role === 'pathExpr' && children.length === 1);
  const tables = [...single, ...uses.map(({ path }) => path)];
  for (let run = 0; run < MOST_RUNS; run++) {
    const { sql } = draft;
    const result = session.analyse(sql);
    if (Array.isArray(result)) return result;
    const { message } = result;
    const at = draft.originalIndex(result.at ?? 0);
    const around = nodesAt(nodes, at);

    const lacksFunction = message.startsWith('Function not found');
    const call = around.find(isCall);
    const name = /^Unrecognized name: (\w+)/.exec(message)?.[1];
    if (lacksFunction && call) standInForFunction(call, query, draft, report);
    if (name && around[1]?.children[1]) allowShortAlias(name, query, known, draft);
    if (draft.sql !== sql) continue;

    const isWhole = draft.unknowns().length === 0;
    const isUnparsed = nodes.length === 0 && UNPARSED.test(view.sql.slice(0, at + 1));
    if (lacksFunction || isUnparsed || IN_DOUBT.test(message)) {
      const doubt = `The analyser cannot judge this part, though BigQuery may take it: ${explain(message, []).message}`;
      if (isWhole) report('view-not-checked', doubt, at);
    } else if (isWhole || isCertain({ nodes, tables }, draft, { message, at })) {
      return { message, at };
    }
    if (!draft.blank(around)) return undefined;
    if (/^Name .* not found inside/.test(message)) blankSiblings(around, query, draft);
  }
  if (uses.some(({ name }) => known.relations.has(name)))
    report(
      'view-not-checked',
      'So much of the query is unknown that the rest is not checked either.',
    );
  return undefined;
}

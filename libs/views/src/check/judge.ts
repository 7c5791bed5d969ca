import { didYouMean, quote } from '@headrace/base';
import { type Field, type Finding, isError, viewFinding } from '@headrace/catalog';
import { Breakdown } from '../analyser/machine';
import type { Fault, Output, Session } from '../analyser/session';
import { ANY_FUNCTION } from '../analyser/sql-catalog';
import { child, namesOf, nodesAt, type SyntaxNode } from '../analyser/syntax';
import { isCertain } from './certainty';
import { Draft } from './draft';
import { explain } from './explain';
import { COMMON_FUNCTIONS, NOT_IN_BIGQUERY } from './functions';
import { checkOutputNames, outputFields } from './output-columns';
import { prepare, type Report, type Surroundings } from './prepare';
import type { ReadQuery } from './read-query';

/** The analyser stops at its first fault, so each one that a stand-in causes takes another run. */
const MOST_RUNS = 60;

/** Faults that may lie with the analyser, which is not the very one that BigQuery runs. */
const IN_DOUBT =
  /^(Named argument .* not found|Invalid function name|ZETASQL_RET_CHECK|Out of stack space|Resolved AST validation)|does not support named arguments|Named argument .* does not exist|not (yet )?implemented/is;
const LEGACY_NAME = /^\[[\w:.-]+\.\w+\]/;
const UNPARSED_SYNTAX = /\bGRAPH_TABLE\s*\(/i;

const calledName = (call: SyntaxNode): string => namesOf(child(call, 'function')).join('.');
const isCall = ({ kind }: SyntaxNode): boolean => kind === 'FunctionCall';

/** Lets the calls of a function pass, and still has their arguments resolved. */
function standInForFunction(
  call: SyntaxNode,
  query: ReadQuery,
  draft: Draft,
  report: Report,
): void {
  const name = calledName(call);
  const hint = didYouMean(name.toUpperCase(), COMMON_FUNCTIONS, 1);
  const message = `The analyser does not know the function ${quote(name)}, so its calls and what they give are not checked.${hint}`;
  report('view-not-checked', message, call.start);
  for (const each of query.nodes.filter((node) => isCall(node) && calledName(node) === name))
    draft.replace(child(each, 'function')!, ANY_FUNCTION, 'type');
}

/** Analyses a draft until it passes or has a fault of the query's own. */
function analyse(
  session: Session,
  query: ReadQuery,
  draft: Draft,
  report: Report,
): Output[] | Fault | undefined {
  const paths = query.nodes.filter(
    (node) => node.role === 'pathExpr' && node.children.length === 1,
  );
  const tables = [...paths, ...query.uses.map(({ path }) => path)];
  for (let run = 0; run < MOST_RUNS; run++) {
    const result = session.analyse(draft.sql);
    if (Array.isArray(result)) return result;
    const fault = { message: result.message, at: draft.originalIndex(result.at ?? 0) };
    const around = nodesAt(query.nodes, fault.at);
    const call = around.find(isCall);
    const isWhole = draft.unknowns().length === 0;
    if (call && /^Function not found/.test(fault.message)) {
      const before = draft.sql;
      standInForFunction(call, query, draft, report);
      if (draft.sql !== before) continue;
    } else if (
      IN_DOUBT.test(fault.message) ||
      (query.nodes.length === 0 && UNPARSED_SYNTAX.test(query.view.sql))
    ) {
      const { message } = explain(fault.message, []);
      if (isWhole)
        report(
          'view-not-checked',
          `The analyser cannot judge this part, though BigQuery may take it: ${message}`,
          fault.at,
        );
    } else if (isWhole || isCertain({ nodes: query.nodes, tables }, draft, fault)) return fault;
    if (!draft.blank(around)) return undefined;
  }
  report(
    'view-not-checked',
    'So much of the query is unknown that the rest is not checked either.',
  );
  return undefined;
}

export interface Judgement {
  /** Undefined if the view has an error, or a part that could not be checked. */
  fields?: Field[];
  /** With `fields`: the query for the analyser, in which each table has its `analysedName`. */
  analysedSql?: string;
  findings: Finding[];
}

export function judge(session: Session, query: ReadQuery, known: Surroundings): Judgement {
  const { view, nodes } = query;
  const findings: Finding[] = [];
  const report: Report = (rule, message, at) => {
    if (!findings.some((each) => each.message === message))
      findings.push(viewFinding(view, rule, message, at));
  };
  const draft = new Draft(view.sql);
  prepare(query, known, draft, report);
  for (const call of nodes.filter(
    (node) => isCall(node) && NOT_IN_BIGQUERY.test(calledName(node)),
  )) {
    const message = `BigQuery documents no function ${quote(calledName(call))}, though the analyser has one. BigQuery may refuse the view.`;
    report('view-not-checked', message, call.start);
  }
  let result;
  try {
    result = analyse(session, query, draft, report);
  } catch (error) {
    if (!(error instanceof Breakdown)) throw error;
    const message = `The query is too large or too deeply nested for the analyser (${error.message}), so it is not checked. Split it into several views.`;
    report('view-not-checked', message);
  }
  if (!result) return { findings };
  if (!Array.isArray(result)) {
    const read = query.uses.flatMap(({ name }) => known.relations.get(name)?.fields ?? []);
    const { rule, message } = explain(result.message, read);
    const isLegacy = nodes.length === 0 && LEGACY_NAME.test(view.sql.slice(result.at));
    const advice = isLegacy
      ? ' Brackets around a table are legacy SQL. Write `dataset.table`.'
      : '';
    report(rule, message + advice, result.at);
    return { findings };
  }
  // A stand-in for USING leaves both sides' columns in.
  if (!nodes.some(({ kind }) => kind === 'UsingClause') || draft.unknowns('columns').length === 0)
    checkOutputNames(result, nodes[0], report);
  if (draft.unknowns().length > 0 || findings.some(isError)) return { findings };
  const fields = outputFields(result, report);
  return { fields, analysedSql: fields && draft.sql, findings };
}

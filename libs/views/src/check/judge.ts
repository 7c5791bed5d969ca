import { quote } from '@headrace/base';
import { type Field, type Finding, isError, viewFinding } from '@headrace/catalog';
import { Breakdown } from '../analyser/machine';
import type { Output, Session } from '../analyser/session';
import { analyseDraft } from './analyse-draft';
import { Draft, UNKNOWN_COLUMN } from './draft';
import { explain } from './explain';
import { calledName, isCall, NOT_IN_BIGQUERY } from './functions';
import { checkOutputNames, outputFields } from './output-columns';
import { prepare, type Report, type Surroundings } from './prepare';
import type { ReadQuery } from './read-query';

const LEGACY_NAME = /^\[[\w:.-]+\.\w+\]/;

export interface Judgement {
  /** Undefined if the view has an error, or a part that could not be checked. */
  fields?: Field[];
  /** With `fields`: the query for the analyser, in which each table has its `analysedName`. */
  analysedSql?: string;
  /** Without `fields`: the columns that the analyser could name, and whether there may be more. */
  outline?: { names: string[]; isWhole: boolean };
  findings: Finding[];
}

function outlineOf(outputs: readonly Output[]): Judgement['outline'] {
  const names = outputs.flatMap(({ name }) =>
    name && !name.startsWith(UNKNOWN_COLUMN) ? name : [],
  );
  return { names, isWhole: names.length === outputs.length };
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
    result = analyseDraft(session, query, known, draft, report);
  } catch (error) {
    if (!(error instanceof Breakdown)) throw error;
    const message = `The query is too large or too deeply nested for the analyser (${error.message}), so it is not checked. Split it into several views.`;
    report('view-not-checked', message);
  }
  if (!result) return { findings };
  if (!Array.isArray(result)) {
    const read = query.uses.flatMap(({ name }) => known.relations.get(name)?.fields ?? []);
    const { rule, message } = explain(result.message, read, known.relations.values());
    const isLegacy = nodes.length === 0 && LEGACY_NAME.test(view.sql.slice(result.at));
    const advice = isLegacy
      ? ' Brackets around a table are legacy SQL. Write `dataset.table`.'
      : '';
    report(rule, message + advice, result.at);
    return { findings };
  }
  // A stand-in for USING leaves both sides' columns in, and one for a STRUCT has no fields to open.
  const has = (...kinds: string[]): boolean => nodes.some(({ kind }) => kinds.includes(kind));
  const areGuessed =
    (draft.unknowns('columns').length > 0 && has('UsingClause')) ||
    (draft.unknowns().length > 0 && has('SelectAs', 'UnnestExpression'));
  checkOutputNames(result, nodes[0], areGuessed, report);
  if (findings.some(isError)) return { findings };
  const fields = draft.unknowns().length === 0 ? outputFields(result, report) : undefined;
  return fields
    ? { fields, analysedSql: draft.sql, findings }
    : { outline: outlineOf(result), findings };
}

// Makes a draft of a query in which the analyser can find every table.
import { quote } from '@headrace/base';
import { type Finding, identifier } from '@headrace/catalog';
import { analysedName, type Relation } from '../analyser/sql-catalog';
import { child, lineage, namesOf, type SyntaxNode, withoutComments } from '../analyser/syntax';
import { aliasOf, type Draft } from './draft';
import type { ReadQuery } from './read-query';
import type { TableNames } from './table-names';

/** Records a finding at an index into the query. */
export type Report = (rule: Finding['rule'], message: string, at?: number) => void;

export interface Surroundings {
  names: TableNames;
  /** The tables and views whose columns are known. */
  relations: ReadonlyMap<string, Relation>;
}

function nameTable(
  path: SyntaxNode,
  id: string,
  draft: Draft,
  alias = aliasOf(path.parent!),
): void {
  const needsAlias = path.role === 'pathExpr' && !child(path.parent, 'alias');
  draft.replace(
    path,
    ` ${identifier(analysedName(id))}${needsAlias ? ` AS ${identifier(alias!)}` : ''} `,
  );
}

/** A path in one pair of backticks goes by its whole name. This lets `alias` be its last part. */
export function allowShortAlias(
  alias: string,
  query: ReadQuery,
  known: Surroundings,
  draft: Draft,
): void {
  for (const { name, path } of query.uses) {
    const id = known.names.find(name);
    if (id && known.relations.has(id) && name.toLowerCase().endsWith(`.${alias.toLowerCase()}`))
      nameTable(path, id, draft, alias);
  }
}

function prepareTables(query: ReadQuery, known: Surroundings, draft: Draft, report: Report): void {
  const own = query.nodes.filter(({ kind }) => kind === 'AliasedQuery').flatMap(namesOf);
  for (const { name, path } of query.uses) {
    const [id, problem] = [known.names.find(name), known.names.problem(name, own)];
    if (problem) report(problem.rule, problem.message, path.start);
    if (id && known.relations.has(id)) {
      nameTable(path, id, draft);
      continue;
    }
    if (id) {
      const message = `The columns of ${quote(id)} are not known, so what the view reads from it is not checked.`;
      report('view-not-checked', message, path.start);
    }
    draft.blank(lineage(path));
  }
}

/** BigQuery defines MAX_BY(x, y) as ANY_VALUE(x HAVING MAX y), and MIN_BY likewise. */
function expandSynonym(call: SyntaxNode, sql: string, draft: Draft): void {
  const name = child(call, 'function')!;
  const end = /^(MAX|MIN)_BY$/i.exec(namesOf(name).join('.'))?.[1];
  const [value, key, ...others] = call.children.filter((each) => each !== name);
  if (!end || key?.role !== 'arguments' || others.length) return;
  if (call.parent?.kind === 'AnalyticFunctionCall') return;
  const comma = value!.end + withoutComments(sql.slice(value!.end, key.start)).indexOf(',');
  draft.replace(name, 'ANY_VALUE');
  draft.replace({ start: comma, end: comma + 1 }, ` HAVING ${end} `);
}

export function prepare(query: ReadQuery, known: Surroundings, draft: Draft, report: Report): void {
  const { sql } = query.view;
  prepareTables(query, known, draft, report);
  for (const node of query.nodes) {
    const { kind, start, end } = node;
    const unchecked = (message: string): void => report('view-not-checked', message, start);
    if (kind === 'FunctionCall') expandSynonym(node, sql, draft);
    else if (kind === 'ParameterExpr') {
      const message = `A view takes no parameters. Replace ${quote(sql.slice(start, end))} with a value, or leave the filter to the view’s readers.`;
      report('invalid-query', message, start);
      draft.blank(lineage(node));
    } else if (kind === 'SystemVariableExpr') {
      unchecked(`${quote(sql.slice(start, end))} is a system variable, so its use is not checked.`);
      draft.blank(lineage(node));
    } else if (kind === 'TVF') {
      const name = quote(namesOf(child(node, 'name')).join('.'));
      unchecked(`${name} is a table function, so its arguments and columns are not checked.`);
      draft.blank(lineage(node));
    } else if (kind === 'WithModifier' || kind === 'SelectWith') {
      unchecked('The options of SELECT WITH, and the types that it gives, are not checked.');
      draft.replace(node, ' ', 'type');
    }
  }
}

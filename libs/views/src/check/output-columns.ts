import { quote } from '@headrace/base';
import type { Field } from '@headrace/catalog';
import type { Output } from '../analyser/session';
import { child, namesOf, type SyntaxNode } from '../analyser/syntax';
import { fieldOf } from '../analyser/types';
import { UNKNOWN_COLUMN } from './draft';
import type { Report } from './prepare';

/** The select list that names a query's columns. */
function selectList(node: SyntaxNode | undefined): SyntaxNode[] {
  if (!node) return [];
  if (node.kind === 'Select') return child(node, 'selectList')?.children ?? [];
  const inner = ['query', 'queryExpr', 'inputs'].map((role) => child(node, role));
  return selectList(inner.find(Boolean));
}

const isStar = (column: SyntaxNode): boolean => /Star/.test(child(column, 'expression')!.kind);

function nameOf(column: SyntaxNode): string | undefined {
  const value = child(column, 'expression')!;
  const isPath = ['PathExpression', 'DotIdentifier'].includes(value.kind);
  return namesOf(child(column, 'alias') ?? (isPath ? value : undefined)).at(-1);
}

/** Reports the columns that a view cannot have: those without a name, or with another's. */
export function checkOutputNames(
  outputs: readonly Output[],
  root: SyntaxNode | undefined,
  report: Report,
): void {
  const columns = selectList(root);
  const star = columns.findLast(isStar);
  const unnamed = columns.filter((column) => !isStar(column) && !nameOf(column));
  const seen = new Set<string>();
  for (const [index, { name }] of outputs.entries()) {
    const key = name?.toLowerCase();
    if (key === undefined) {
      const message = `Column ${index + 1} has no name, and a view’s columns need one. Add AS and a name.`;
      report('invalid-view-column', message, (unnamed.shift() ?? star)?.start);
    } else if (seen.has(key) && !key.startsWith(UNKNOWN_COLUMN)) {
      const last = columns.findLast((column) => nameOf(column)?.toLowerCase() === key);
      const message = `The view has two columns named ${quote(name)}. Rename one with AS, or leave it out${star ? ' with * EXCEPT (…)' : ''}.`;
      report('invalid-view-column', message, (last ?? star)?.start);
    } else seen.add(key);
  }
}

export function outputFields(outputs: readonly Output[], report: Report): Field[] | undefined {
  const fields = outputs.map(({ name, type }) => fieldOf(name!, type));
  if (fields.every((field) => field !== undefined)) return fields;
  const { name } = outputs[fields.indexOf(undefined)]!;
  report(
    'view-not-checked',
    `The column ${quote(name)} has a type that no BigQuery table has, so it is not checked.`,
  );
  return undefined;
}

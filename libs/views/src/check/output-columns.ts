import { quote } from '@headrace/base';
import { columnNameFault, type Field, reservedPrefix } from '@headrace/catalog';
import type { Output } from '../analyser/session';
import { child, namesOf, type SyntaxNode } from '../analyser/syntax';
import { fieldOf, memberNames, type TypeMessage } from '../analyser/types';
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

/** In SELECT AS VALUE, a STRUCT's fields are the columns. */
const isValue = (column: SyntaxNode): boolean => !!child(column.parent!.parent, 'selectAs');

function nameOf(column: SyntaxNode): string | undefined {
  const value = child(column, 'expression')!;
  const isPath = ['PathExpression', 'DotIdentifier'].includes(value.kind);
  return namesOf(child(column, 'alias') ?? (isPath ? value : undefined)).at(-1);
}

/** What is amiss with the names inside a column's STRUCTs. */
function memberFaults(path: string, type: TypeMessage): string[] {
  const members = (type.arrayType?.elementType ?? type).structType?.field ?? [];
  const names = memberNames(members.map(({ fieldName }) => fieldName));
  return members.flatMap(({ fieldName, fieldType }, index) => {
    const name = names[index]!;
    const lack = fieldName ? `repeats the name ${quote(fieldName)}` : 'has no name';
    const fault =
      name === fieldName
        ? columnNameFault(name)
        : `${lack}, so here it is ${quote(name)}. Name it with AS.`;
    return [
      ...(fault ? [`Field ${index + 1} of ${quote(path)} ${fault}`] : []),
      ...memberFaults(`${path}.${name}`, fieldType),
    ];
  });
}

/**
 * Reports the names that a view's columns cannot have: none, another's, or one that no table can.
 * @param areGuessed Whether stand-ins may have given the columns that are not written out.
 */
export function checkOutputNames(
  outputs: readonly Output[],
  root: SyntaxNode | undefined,
  areGuessed: boolean,
  report: Report,
): void {
  const columns = selectList(root);
  const star = columns.findLast(isStar);
  const unnamed = columns.filter(
    (column) => !isStar(column) && !nameOf(column) && !(areGuessed && isValue(column)),
  );
  const seen = new Set<string>();
  for (const [index, { name, type }] of outputs.entries()) {
    if (name === undefined) {
      const message = `Column ${index + 1} has no name, and a view’s columns need one. Add AS and a name.`;
      const written = unnamed.shift();
      if (written || !areGuessed) report('invalid-view-column', message, (written ?? star)?.start);
      continue;
    }
    const key = name.toLowerCase();
    const written = (): SyntaxNode[] =>
      columns.filter((column) => nameOf(column)?.toLowerCase() === key);
    const at = (): number | undefined => (written().at(-1) ?? star)?.start;
    if (seen.has(key) && !key.startsWith(UNKNOWN_COLUMN) && (!areGuessed || written().length > 1)) {
      const message = `The view has two columns named ${quote(name)}. Rename one with AS, or leave it out${star ? ' with * EXCEPT (…)' : ''}.`;
      report('invalid-view-column', message, at());
    }
    seen.add(key);
    const fault = columnNameFault(name) ?? reservedPrefix(name);
    if (fault) report('invalid-view-column', `Column ${quote(name)} ${fault}`, at());
    const [doubt] = memberFaults(name, type);
    if (doubt) report('doubtful-view-column', `${doubt} BigQuery may refuse the view.`, at());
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

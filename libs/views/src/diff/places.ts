// Where a query's text speaks of a column.
import { mentionsIn, type View } from '@headrace/catalog';

/** What gives all of a table's columns: a `*`, or a query in pipe syntax. */
const STAR = /(\b(select|distinct|all|struct)|[,.]|\*\/)\s*\*|^\s*\*|\|>/im;

export const lineAt = ({ sql }: View, index = 0): number => sql.slice(0, index).split('\n').length;

export const leafOf = (column: string): string => column.split('.').at(-1)!.toLowerCase();

/** The index at which a query first has a column's name. */
export const whereNamed = ({ sql }: View, column: string): number | undefined =>
  mentionsIn(sql).find(({ parts }) => parts.includes(leafOf(column)))?.at;

export const mayUse = (view: View, column: string): boolean =>
  whereNamed(view, column) !== undefined || STAR.test(view.sql);

/** The line with the column's name, or else with a `*`. */
export const lineOf = (view: View, column: string): number =>
  lineAt(view, whereNamed(view, column) ?? Math.max(0, view.sql.search(STAR)));

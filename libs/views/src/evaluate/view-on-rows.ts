import { didYouMean, listOf, UserError } from '@headrace/base';
import { Catalog, type Field } from '@headrace/catalog';
import { outputChecker, pack, type Row, rowValues } from '@headrace/formats';
import { refuseLargeInput } from './limits';
import { planViews, sizeOf, type ViewInput } from './plan-views';
import { runView } from './run-view';

/** Rows as they would be read back from the table. What the view does not read need not be given. */
function asStored({ table, columns }: ViewInput, rows: readonly object[]): Row[] {
  const fields = table.fields.map((field): Field =>
    field.mode === 'REQUIRED' && !columns.includes(field) ? { ...field, mode: 'NULLABLE' } : field,
  );
  const step = (): string => 'testView';
  const check = outputChecker({ table: table.id, columns: fields, step, refusesExtra: true });
  return check(rows).map(rowValues(fields));
}

/** What a view holds if the tables under it hold these rows. */
export async function viewOnRows(
  id: string,
  tables: Record<string, readonly object[]>,
  schemas?: string,
): Promise<Row[]> {
  const plan = (await planViews(new Catalog(schemas), [id]))[0]!;
  const needed = plan.inputs.map(({ table }) => table.id);
  const unread = Object.keys(tables).find((name) => !needed.includes(name));
  if (unread) {
    throw new UserError(
      `The test gives rows for ${unread}, but the tables under ${id} are: ${listOf(needed) || 'none'}.${didYouMean(unread, needed)}`,
    );
  }
  const missing = needed.filter((name) => !tables[name]);
  if (missing.length) {
    throw new UserError(
      `The test gives nothing for ${listOf(missing)}, which ${id} reads. An empty table is [].`,
    );
  }
  const given = new Map(
    plan.inputs.map((input) => [input.table.id, asStored(input, tables[input.table.id]!)]),
  );
  refuseLargeInput(
    id,
    plan.inputs.map((input) => {
      const rows = given.get(input.table.id)!;
      return sizeOf(input, { rows: rows.length, bytes: pack(rows).length });
    }),
  );
  return runView(plan, given);
}

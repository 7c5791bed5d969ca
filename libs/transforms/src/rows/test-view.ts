import type { RunOptions } from '@headrace/runtime';

/**
 * Runs a view of the catalog on rows in memory, with BigQuery's meaning, and returns its rows.
 *
 * ```ts
 * const rows = await testView('shop.weekly', { 'shop.orders': [{ placed: '2026-02-02', amount: '1.25' }] });
 * ```
 *
 * @param tables The rows of each table under the view, through any other views.
 */
export async function testView<Row = Record<string, unknown>>(
  view: string,
  tables: Record<string, readonly object[]>,
  { schemas }: Pick<RunOptions, 'schemas'> = {},
): Promise<Row[]> {
  const { viewOnRows } = await import('@headrace/views');
  return (await viewOnRows(view, tables, schemas)) as Row[];
}

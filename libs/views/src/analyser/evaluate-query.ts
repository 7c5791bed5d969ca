import type { Field } from '@headrace/catalog';
import type { Row } from '@headrace/formats';
import type { Analyser } from './analyser';
import { analyserOptions } from './language';
import { analysedName, catalogMessage, type Relation } from './sql-catalog';
import { rowCodec, type ValueMessage } from './values';

interface Response {
  content?: { tableData?: { row?: { cell: ValueMessage[] }[] } };
}

/** Runs a query, whose columns are `fields`. Throws a `Refusal` or a `Breakdown`. */
export function evaluateQuery(
  analyser: Analyser,
  { sql, fields }: { sql: string; fields: readonly Field[] },
  tables: readonly (Pick<Relation, 'id' | 'fields'> & { rows: readonly Row[] })[],
): Row[] {
  const contents = tables.map((table) => {
    const { encode } = rowCodec(table.fields);
    const row = table.rows.map((each) => ({ cell: encode(each) }));
    return [analysedName(table.id), { tableData: { row } }];
  });
  const { content } = analyser.call<Response>('EvaluateQuery', {
    sql,
    simpleCatalog: catalogMessage(analyser, tables),
    options: analyserOptions(analyser),
    tableContent: Object.fromEntries(contents),
  });
  const { decode } = rowCodec(fields);
  return (content?.tableData?.row ?? []).map(({ cell }) => decode(cell));
}

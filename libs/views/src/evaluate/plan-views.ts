import { listOf } from '@headrace/base';
import {
  type Catalog,
  datasetOf,
  type Field,
  identifier,
  inheritedFields,
  type Table,
} from '@headrace/catalog';
import { type Analyser, openAnalyser } from '../analyser/analyser';
import { analysedName } from '../analyser/sql-catalog';
import { tableUse } from '../analyser/table-use';
import { type InputSize, MOST_ROWS } from './limits';
import { type LoadedViews, loadViews, unknownParts, viewsUnder } from './load-views';
import { cannotRun, explainEvaluation } from './refusal';

export interface ViewInput {
  table: Table;
  /** Those whose values the view needs. */
  columns: Field[];
  /** Those that must exist for its query to mean the same. The others among them are left NULL. */
  declared: Field[];
}

export const sizeOf = (
  { table, declared }: ViewInput,
  size: Pick<InputSize, 'rows' | 'bytes'>,
): InputSize => ({ ...size, id: table.id, values: size.rows * declared.length });

/** A view, with all the views under it, as one query over tables. */
export interface ViewPlan {
  id: string;
  sql: string;
  fields: Field[];
  inputs: ViewInput[];
}

function refuseColumns(view: string, fields: readonly Field[], prefix: string): void {
  for (const { name, type, collation, passedOn, fields: members = [] } of fields) {
    const path = `${prefix}.${name}`;
    const refuse = (fault: string): never => {
      throw cannotRun(view, `${path} ${fault}, which the evaluator lacks.`);
    };
    if (type === 'GEOGRAPHY') refuse('is GEOGRAPHY');
    if (collation) refuse('has a collation');
    if (Number(passedOn?.timestampPrecision ?? 6) > 6) refuse('holds picoseconds');
    refuseColumns(view, members, path);
  }
}

function planView(analyser: Analyser, { contents, resolved }: LoadedViews, id: string): ViewPlan {
  const { fields } = resolved.get(id)!;
  if (!fields)
    throw cannotRun(id, `The analyser does not know all of it:\n${unknownParts(resolved, id)}`);
  const views = viewsUnder(resolved, id);
  const nameOf = (view: string): string => identifier(analysedName(view));
  // As one statement, they all have the same CURRENT_TIMESTAMP, and a NULL array stays one.
  const parts = views.map(({ view, analysedSql }) => `${nameOf(view.id)} AS (\n${analysedSql}\n)`);
  const sql = `WITH ${parts.join(', ')} SELECT * FROM ${nameOf(id)} LIMIT ${MOST_ROWS + 1}`;
  const tables = contents.tables.filter((table) =>
    views.some(({ reads }) => reads.includes(table.id)),
  );

  const { seen, needed, unsupported, hiding } = tableUse(analyser, sql, tables);
  const text = sql.toLowerCase();
  const inputs = tables.map((table): ViewInput => {
    if (table.kind)
      throw cannotRun(id, `Only BigQuery can read the ${table.kind} table ${table.id}.`);
    const [sees, needs] = [seen.get(table.id)!, needed.get(table.id)!];
    const pseudo = [...sees].filter((name) => !table.fields.some((field) => field.name === name));
    if (pseudo.length)
      throw cannotRun(id, `The local warehouse does not record ${listOf(pseudo)} for ${table.id}.`);
    const dataset = contents.datasets.find(({ name }) => name === datasetOf(table.id));
    const isNeeded = ({ name }: Field): boolean => needs.has(name);
    refuseColumns(id, inheritedFields(table, dataset).filter(isNeeded), table.id);
    // A column that `* EXCEPT` names is not seen, and must be there all the same.
    const declared = table.fields.filter(
      ({ name }, at) => at === 0 || sees.has(name) || text.includes(name.toLowerCase()),
    );
    return { table, columns: table.fields.filter(isNeeded), declared };
  });
  if (unsupported.length) throw cannotRun(id, `The evaluator lacks ${listOf(unsupported)}.`);
  if (hiding.length) {
    const reason = `The evaluator has limits of its own, which ${listOf(hiding)} would hide behind a wrong result. Without the catching of errors, it can run.`;
    throw cannotRun(id, reason);
  }
  refuseColumns(id, fields, id);
  return { id, sql, fields, inputs };
}

/** Fails for a view that has an error, or that the evaluator could not run exactly. */
export async function planViews(catalog: Catalog, ids: readonly string[]): Promise<ViewPlan[]> {
  const loaded = await loadViews(catalog, ids);
  const analyser = await openAnalyser();
  return ids.map((id) => {
    try {
      return planView(analyser, loaded, id);
    } catch (error) {
      throw explainEvaluation(id, error);
    }
  });
}

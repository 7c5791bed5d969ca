import { count, UserError } from '@headrace/base';
import type { Field } from '@headrace/catalog';
import type { Row } from '@headrace/formats';
import { openAnalyser } from '../analyser/analyser';
import { evaluateQuery } from '../analyser/evaluate-query';
import { ELSEWHERE, MOST_ROWS, withinTime } from './limits';
import type { ViewPlan } from './plan-views';
import { explainEvaluation } from './refusal';

function refuseNullItems(row: Row, fields: readonly Field[], prefix: string): void {
  for (const { name, mode, fields: members } of fields) {
    if (mode !== 'REPEATED' && !members) continue;
    const values = [row[name]].flat() as (Row | null)[];
    if (mode === 'REPEATED' && values.includes(null)) {
      throw new UserError(
        `${prefix}.${name} has NULL in a list, which BigQuery does not allow in a result. Leave it out, as with IGNORE NULLS.`,
      );
    }
    for (const value of values)
      if (value && members) refuseNullItems(value, members, `${prefix}.${name}`);
  }
}

/** @param tables The rows of each of the plan's inputs, by its id. */
export async function runView(
  plan: ViewPlan,
  tables: ReadonlyMap<string, readonly Row[]>,
  seconds?: number,
): Promise<Row[]> {
  const analyser = await openAnalyser();
  const inputs = plan.inputs.map(({ table: { id }, columns, declared }) => ({
    id,
    fields: declared,
    rows: tables
      .get(id)!
      .map((row) => Object.fromEntries(columns.map(({ name }) => [name, row[name]]))),
  }));
  let rows: Row[];
  try {
    rows = withinTime(plan.id, () => evaluateQuery(analyser, plan, inputs), seconds);
  } catch (error) {
    throw explainEvaluation(plan.id, error);
  }
  if (rows.length > MOST_ROWS) {
    throw new UserError(
      `The view ${plan.id} gives more than ${count(MOST_ROWS, 'row')}, the limit for a local view. Look for a join without a condition. ${ELSEWHERE}`,
    );
  }
  for (const row of rows) refuseNullItems(row, plan.fields, plan.id);
  return rows;
}

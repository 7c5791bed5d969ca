// From a plan's writes to the tables that a run commits.
import { listOf, UserError } from '@headrace/base';
import {
  create,
  type Destination,
  flatten,
  type PCollection,
  type Root,
  writing,
} from '@headrace/runtime';
import type { Write } from '../../load/load-tables';
import type { RejectedRow } from '../../load/receipts';
import type { Expansion } from '../graph/expand';
import { checkScope, fitErrors, refuseErrors } from '../graph/write-rows';
import { describeStep, type Plan, type Writing, writingIn } from '../plan';
import type { Prepared } from './prepare';

function writingFor(plan: Plan, output: string, destination: Destination): Writing {
  const [first, ...others] = plan.writes.filter((step) => step.output === output);
  const wayOf = (step: Writing): string => JSON.stringify(writingIn(step));
  const other = others.find((step) => wayOf(step) !== wayOf(first!));
  if (other) {
    throw new UserError(
      `${describeStep(first!)} and ${describeStep(other)} write ${destination.table.id} in different ways. Give both the same options.`,
    );
  }
  checkScope(destination, first!);
  return writingIn(first!);
}

function errorsWrite(
  plan: Plan,
  destination: Destination,
  errors: PCollection<RejectedRow[]>,
): Write {
  const columns = destination.columns.map(({ name }) => name);
  const lacking = ['error', 'line'].filter((name) => !columns.includes(name));
  if (lacking.length) {
    throw new UserError(
      `${destination.table.id} takes the rejected rows, but has no ${listOf(lacking, 'or')} column. Add it as a STRING.`,
    );
  }
  const isAppended = plan.writes.every(({ write }) => write !== 'replace');
  const { write, scope }: Writing = plan.errors ?? { write: isAppended ? 'append' : 'replace' };
  if (!destination.lacking?.includes(scope?.column ?? ''))
    checkScope(destination, { write, scope });
  return {
    destination: writing(destination as Destination<Record<string, unknown>>, write, scope),
    rows: fitErrors(errors, { columns, scope }),
    step: 'reject',
  };
}

const asOne = <T>(parts: PCollection<T>[]): PCollection<T> =>
  parts.length > 1 ? flatten(parts) : parts[0]!;

/** What each table gets, by its name in code and in the order of the pipeline's file. */
export function tableWrites(
  root: Root,
  { generated, plan, tables, warn }: Prepared,
  expansion: Expansion,
): Map<string, Write> {
  if (expansion.writes.size === 0)
    throw new UserError(`${generated.name} writes no table. End a chain of steps with writeTo.`);
  const errors = expansion.errors.length
    ? asOne(expansion.errors)
    : create<RejectedRow[]>('NoErrors', root, []);
  if (!tables[generated.errors ?? '']) refuseErrors(errors, generated.name);

  const writes = new Map<string, Write>();
  for (const [key, destination] of Object.entries(tables)) {
    const rows = expansion.writes.get(key);
    if (key === generated.errors) writes.set(key, errorsWrite(plan, destination, errors));
    else if (!rows) warn(`No step writes ${destination.table.id}, so it stays as it is.`);
    else {
      writes.set(key, {
        destination: { ...destination, ...writingFor(plan, key, destination) },
        rows: asOne(rows) as PCollection<unknown[]>,
      });
    }
  }
  return writes;
}

import { UsageError, UserError } from '@headrace/base';
import { camelCase, isOutput } from '@headrace/catalog';
import type { Destination } from '@headrace/runtime';
import type { LaunchContext } from '@headrace/runtime/internal';
import { checkWriting } from '../../load/check-writing';
import { type Generated, planOf, type Setting } from '../definition';
import {
  describeStep,
  type InputStep,
  isInput,
  originsOf,
  type Plan,
  type Step,
  writingIn,
} from '../plan';

export const REGENERATE = 'Run `headrace schema types`, and mend what no longer compiles.';

export interface Launch extends LaunchContext {
  generated: Generated;
  /** By their names in code. */
  tables: Record<string, Destination>;
}

export interface Prepared extends Launch {
  setting: Setting;
  plan: Plan;
  /** The inputs that some step takes. */
  reads: InputStep[];
}

function checkWrite(step: Step<'writeTo'>, tables: Launch['tables']): void {
  // `loadTables` checks this for the lower layer, but a test never gets there, and a run only late.
  checkWriting({ ...tables[step.output]!, ...writingIn(step) });
  const table = step.newFilesOnly && originsOf(step).find(({ kind }) => kind === 'table');
  if (!table) return;
  throw new UsageError(
    `${describeStep(step)} takes only new files, but its rows stem from the table ${describeStep(table)}. Leave newFilesOnly out.`,
  );
}

/** Calls the author's function for a run or a test, and checks its plan against the pipeline's file. */
export async function prepare(
  launch: Launch,
  start: Pick<Setting, 'definition' | 'run' | 'parameters' | 'sideFiles' | 'isTest'>,
): Promise<Prepared> {
  const { generated, catalog, tables, warn } = launch;
  const declared = catalog.pipeline(generated.name).parameters;
  const written = [...generated.outputs, generated.errors];
  const changed = declared.find((parameter) =>
    isOutput(parameter)
      ? camelCase(parameter.name) in generated.inputs
      : written.includes(camelCase(parameter.name)),
  );
  if (changed) throw new UserError(`--${changed.name} has changed its role. ${REGENERATE}`);

  const own = declared.map(({ name }) => camelCase(name));
  const outputs = generated.outputs.flatMap((key) =>
    tables[key] ? [[key, tables[key].table.id]] : [],
  );
  const setting: Setting = {
    ...start,
    startedAt: new Date().toISOString().replace('Z', '000Z'),
    parameters: Object.fromEntries(
      Object.entries(start.parameters).filter(([key]) => own.includes(key)),
    ),
    outputs: Object.fromEntries(outputs),
  };
  const plan = await planOf(setting);
  for (const warning of plan.warnings) warn(warning);
  for (const step of plan.writes) checkWrite(step, tables);
  const reads = plan.steps.filter(isInput).filter((step) => plan.isUsed(step));
  for (const { name, type, role } of declared) {
    const key = camelCase(name);
    const isGiven =
      (type === 'csv' || type === 'json' || role === 'input') && key in setting.parameters;
    if (isGiven && !reads.some(({ input }) => input === key)) warn(`No step reads --${name}.`);
  }
  return { ...launch, plan, reads, setting: { ...setting, outline: plan.outline } };
}

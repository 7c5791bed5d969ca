import { blameAuthor, UserError } from '@headrace/base';
import type { CompiledColumns, Field } from '@headrace/catalog';
import type { Row } from '@headrace/formats';
import type { StoredFile } from '@headrace/io';
import type { PipelineTypes, WithDefaults } from '@headrace/runtime/internal';
import { readSideFile } from '../text/side-file';
import { CsvInput, JsonInput, type SideFile, TableInput } from './api/inputs';
import { type WriteOptions, writingOf } from './api/outputs';
import { Rows } from './api/rows';
import { checkColumns } from './columns';
import { Plan } from './plan';

/** The `Types` of a pipeline's `schema.generated.ts`. */
export interface RowTypes extends PipelineTypes {
  inputs: object;
  outputs: object;
  errors: unknown;
}

/** What `headrace schema types` writes for `pipeline`. Inputs and outputs go by their names in code. */
export interface Generated<T extends RowTypes = RowTypes> {
  name: string;
  columns: Record<string, CompiledColumns>;
  /** `text` is a CSV whose columns are read as text. */
  inputs: Record<string, 'table' | 'csv' | 'json' | 'text' | 'file'>;
  outputs: string[];
  errors?: string;
  /** The columns of the views that it reads, so that a launcher needs no analyser to learn them. */
  views?: Record<string, Field[]>;
  /** Never set. It only carries the types. */
  readonly types?: T;
}

export interface Context<T extends RowTypes> {
  inputs: T['inputs'];
  outputs: T['outputs'];
  /** The pipeline's flags, in camel case. */
  parameters: WithDefaults<T>;
  /** When the run started, as a TIMESTAMP. Unlike the clock, it is the same on every worker. */
  startedAt: string;
  /** Adds a warning to the run, once: `if (!inputs.blocked) warn('Nobody is blocked.')`. */
  warn(message: string): void;
  /**
   * Chooses how the errors table is written. A `where` also fills its column: with its value, or
   * else from the rejected row. Left uncalled, errors replace the last run's if some table is replaced, and are otherwise appended.
   */
  writeErrors(options: Pick<WriteOptions<T['errors']>, 'write' | 'where'>): void;
}

export interface Definition {
  generated: Generated;
  build(context: Context<RowTypes>): unknown;
}

/** All that a run's plan depends on. It is plain data, and part of the graph. */
export interface Setting {
  /** The definition's place among those that the bundle holds. */
  definition: number;
  run: string;
  startedAt: string;
  parameters: Record<string, unknown>;
  /** The `dataset.table` of each output that was asked for. */
  outputs: Record<string, string>;
  sideFiles: Record<string, StoredFile | SideFile>;
  /** A test sends totals on early, so that even a few rows show whether a combiner merges well. */
  isTest?: boolean;
  /** Set once the launcher has its plan. */
  outline?: string;
}

const definitions: Definition[] = [];

export const register = (definition: Definition): number => definitions.push(definition) - 1;

async function inputsOf(
  plan: Plan,
  { inputs, columns }: Generated,
  setting: Setting,
): Promise<object> {
  const made: Record<string, unknown> = {};
  for (const [input, kind] of Object.entries(inputs)) {
    if (setting.parameters[input] === undefined) continue;
    if (kind === 'file') {
      const file = setting.sideFiles[input]!;
      made[input] =
        'text' in file ? file : { name: file.name, text: await readSideFile(file, plan.warn) };
    } else if (kind === 'table')
      made[input] = new TableInput(plan, plan.add({ kind, input, columns: columns[input] }));
    else if (columns[input]) {
      const format = kind === 'text' ? 'csv' : kind;
      made[input] = new Rows(plan, plan.add({ kind: format, input, columns: columns[input] }));
    } else made[input] = new (kind === 'json' ? JsonInput : CsvInput)(plan, input);
  }
  return made;
}

async function makePlan(setting: Setting): Promise<Plan> {
  const definition = definitions[setting.definition];
  if (!definition)
    throw new UserError('A worker lacks the pipeline. Call `pipeline` at the top of a module.');
  const { generated, build } = definition;
  const plan = new Plan();
  const context: Context<RowTypes> = {
    inputs: await inputsOf(plan, generated, setting),
    outputs: Object.fromEntries(
      Object.entries(setting.outputs).map(([key, id]) => [key, { key, id }]),
    ),
    parameters: { ...setting.parameters },
    startedAt: setting.startedAt,
    warn: plan.warn,
    writeErrors(options: WriteOptions<Row>) {
      const { write, scope } = writingOf(options);
      // Error rows have no key or partition of their own, so beside those they add up.
      plan.errors = { write: write === 'replace' ? write : 'append', scope };
      plan.carried = Object.keys(options.where ?? {});
    },
  };
  try {
    await build(context);
  } catch (error) {
    throw blameAuthor(error, `Building the pipeline ${generated.name}`);
  }
  plan.close();
  plan.steps.forEach(checkColumns);
  if ((setting.outline ?? plan.outline) === plan.outline) return plan;
  throw new UserError(
    `A worker built other steps for ${generated.name} than the launcher did. Let them depend on the parameters and side files alone.`,
  );
}

/** The plans of the latest runs in this process. */
const plans = new Map<string, Promise<Plan>>();
const MOST_PLANS = 16;

export function planOf(setting: Setting): Promise<Plan> {
  if (!plans.has(setting.run)) {
    if (plans.size === MOST_PLANS) plans.delete(plans.keys().next().value!);
    const plan = makePlan(setting);
    plans.set(setting.run, plan);
    // A runner tries a failed bundle again, and a side file may be readable by then.
    plan.catch(() => plans.delete(setting.run));
  }
  return plans.get(setting.run)!;
}

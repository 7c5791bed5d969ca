import type { Catalog, CompiledColumns } from '@headrace/catalog';
import type { Target } from '@headrace/io';
import type { Root } from '../graph/primitives';
import type { Destination, Job } from './job';

/** The `Types` of a pipeline's `schema.generated.ts`. */
export interface PipelineTypes {
  options: object;
  defaulted: string;
  rows: object;
}

/** The pipeline's options once the defaults are filled in. */
export type WithDefaults<T extends PipelineTypes> = T['options'] &
  Required<Pick<T['options'], T['defaulted'] & keyof T['options']>>;

export interface GraphInputs<T extends PipelineTypes> {
  job: Job;
  parameters: WithDefaults<T>;
  /** One for each table parameter. It is undefined where an optional table was not asked for. */
  tables: {
    [Key in keyof T['rows']]:
      | Destination<T['rows'][Key]>
      | (undefined extends WithDefaults<T>[Key & keyof WithDefaults<T>] ? undefined : never);
  };
}

/** What a pipeline in rows needs besides, to check and measure its inputs. */
export interface LaunchContext {
  catalog: Catalog;
  warn(message: string): void;
  /** Whether the job takes long to start, so that a fault is worth looking for twice. */
  isRemote?: boolean;
}

export interface PipelineDefinition<T extends PipelineTypes> {
  name: string;
  columns: Record<string, CompiledColumns>;
  /** Whether its report's `tables` must look as they did in version 1. */
  hasShortTables?: boolean;
  build(root: Root, inputs: GraphInputs<T>, launch?: LaunchContext): unknown;
}

/**
 * Chooses how a destination is written. The default is to replace all of its rows.
 * @param scope Limits a replacement. A table that lacks its column is appended to, which loses nothing.
 */
export function writing<Row>(
  destination: Destination<Row>,
  write: Target['write'],
  scope?: { column: keyof Row & string; value: string },
): Destination<Row> {
  const lacksColumn = scope && !destination.columns.some(({ name }) => name === scope.column);
  return lacksColumn ? { ...destination, write: 'append' } : { ...destination, write, scope };
}

/** @param compiled From the pipeline's `schema.generated.ts`. */
export function definePipeline<T extends PipelineTypes>(
  compiled: Pick<PipelineDefinition<T>, 'name' | 'columns'>,
  build: (root: Root, inputs: GraphInputs<T>) => void,
): PipelineDefinition<T> {
  return { ...compiled, build, hasShortTables: true };
}

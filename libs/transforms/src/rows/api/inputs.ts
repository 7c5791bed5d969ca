import type { FileFormat, Plan, Step } from '../plan';
import type { Output } from './outputs';
import { Rows } from './rows';

/** A small text file, which every worker has whole. */
export interface SideFile {
  /** The path as it was given. */
  name: string;
  text: string;
}

type Bound = string | number | bigint;

/** The rows of a table. */
export class TableInput<T> extends Rows<T> {
  declare protected readonly step: Step<'table'>;

  private readonly reads = new Map<string, Rows<T>>();

  /**
   * Reads only some partitions: `partitions('2026-01-31')`, `partitions('2026-01', '2026-03')`, or
   * for a range `partitions(100, 199)`. Both ends are included. With `undefined`, it reads all.
   */
  partitions(only: Bound | undefined): Rows<T>;
  partitions(from: Bound, to: Bound): Rows<T>;
  partitions(...bounds: (Bound | undefined)[]): Rows<T> {
    if (bounds.every((bound) => bound === undefined)) return this;
    const [from, to] = [bounds[0], bounds.at(-1)];
    const partitions = { from: String(from), to: String(to) };
    const key = JSON.stringify(partitions);
    if (!this.reads.has(key))
      this.reads.set(key, new Rows(this.plan, this.plan.add({ ...this.step, partitions })));
    return this.reads.get(key)!;
  }
}

abstract class FileInput {
  protected abstract readonly format: FileFormat;

  constructor(
    private readonly plan: Plan,
    private readonly input: string,
  ) {}

  /** Reads them with the columns of a table that the run writes: `inputs.inputCsv.as(outputs.table)`. */
  as<Table>({ key }: Output<Table>): Rows<Table> {
    return new Rows(
      this.plan,
      this.plan.add({ kind: this.format, input: this.input, typedBy: key }),
    );
  }
}

/** CSV files whose columns the pipeline's file does not give. */
export class CsvInput extends FileInput {
  protected readonly format = 'csv';
}

/** JSON files whose columns the pipeline's file does not give. */
export class JsonInput extends FileInput {
  protected readonly format = 'json';
}

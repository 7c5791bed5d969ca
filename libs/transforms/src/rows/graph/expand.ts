// Turns a plan into Beam steps, from where its rows are read to where they are ready for their tables.
import type { Row } from '@headrace/formats';
import {
  composite,
  type Destination,
  flatten,
  type PCollection,
  splitByTag,
} from '@headrace/runtime';
import { scoreHistograms } from '../../load/histogram';
import type { Receipt, RejectedRow } from '../../load/receipts';
import { columnsOf, mayHaveGaps, namedColumns } from '../columns';
import type { Setting } from '../definition';
import type { Batch } from '../logic/batch';
import type { Origin } from '../logic/rejections';
import { isInput, originsOf, type Plan, type Step, writingIn } from '../plan';
import { copyRows, eachRow, eachRowAsync } from './each-row';
import { type Flagged, flagRows } from './flag-rows';
import { groupRows } from './group-rows';
import { joinRows } from './join-rows';
import type { Place } from './planned';
import { bucketsFor, isSmall, type Size, sizeOf } from './sizes';
import type { Outcomes } from './sorter';
import { watchColumns } from './watch-columns';
import { admitRows, unwrap } from './write-rows';

/** An input, once it is being read. */
export interface Reading {
  step: Step;
  rows: PCollection<Batch>;
  errors?: PCollection<RejectedRow[]>;
  receipts: PCollection<Receipt>;
  /** The table, path or glob, as in the counts. */
  name: string;
  size: Size;
  /** Whether it has been checked for the table that takes it. */
  isStored?: boolean;
}

export class Expansion {
  /** By the output's name in code. */
  readonly writes = new Map<string, PCollection<readonly Row[]>[]>();
  readonly errors: PCollection<RejectedRow[]>[] = [];
  readonly receipts: PCollection<Receipt>[] = [];
  private readonly results = new Map<Step, PCollection<Batch>>();
  private readonly plan: Plan;
  private readonly tables: Record<string, Destination>;
  private readonly readings: Map<Step, Reading>;
  private readonly sizes: Map<Step, Size>;

  constructor(
    {
      plan,
      setting,
      tables,
    }: { plan: Plan; setting: Setting; tables: Record<string, Destination> },
    readings: readonly Reading[],
  ) {
    [this.plan, this.tables] = [plan, tables];
    this.readings = new Map(readings.map((reading) => [reading.step, reading]));
    this.sizes = new Map(readings.map(({ step, size }) => [step, size]));
    this.errors.push(...readings.flatMap(({ errors }) => (errors ? [errors] : [])));
    this.receipts.push(...readings.map(({ receipts }) => receipts));
    for (const step of plan.steps.filter((each) => plan.isUsed(each))) {
      const place = { setting, step: step.id };
      this.watchColumns(step, place);
      const result = this.expand(step, place);
      if (result) this.results.set(step, result);
    }
  }

  private expand(step: Step, place: Place): PCollection<Batch> | undefined {
    if (isInput(step)) return this.readings.get(step)!.rows;
    const [above] = step.inputs as [Step];
    switch (step.kind) {
      case 'matched':
      case 'unmatched':
        // Its join has made it.
        return undefined;
      case 'union':
        return flatten(step.inputs.map((input) => this.ownRowsOf(input)));
      case 'join':
        return this.join(step, place);
      case 'aggregate':
      case 'distinct': {
        const hasKeys = step.grouping.keyCount > 0;
        const buckets = hasKeys ? bucketsFor(sizeOf(above, this.sizes)) : 1;
        return groupRows(this.ownRowsOf(above), place, buckets, hasKeys);
      }
      case 'warn': {
        const rows = this.ownRowsOf(above);
        const { records, receipts } = composite('warn', rows, () =>
          splitByTag<Flagged>(flagRows(rows, place), ['records', 'receipts']),
        );
        this.receipts.push(receipts);
        return records;
      }
      case 'histogram': {
        const rows = unwrap(this.results.get(above)!, undefined);
        this.receipts.push(
          scoreHistograms(rows as PCollection<Record<string, number>[]>, step.columns),
        );
        return undefined;
      }
      case 'writeTo': {
        const checked = unwrap(this.admitted(step, place), undefined);
        this.writes.set(step.output, [...(this.writes.get(step.output) ?? []), checked as never]);
        return undefined;
      }
      default: {
        // The warehouse has left the other columns out.
        const isPushedDown = step.kind === 'select' && above.kind === 'table';
        if (isPushedDown && this.plan.takersOf(above).length === 1) return this.results.get(above);
        return this.eachRow(step, place);
      }
    }
  }

  /** Where the plan cannot tell whether a named column exists, the rows must. */
  private watchColumns(step: Step, place: Place): void {
    for (const [input, names] of namedColumns(step).entries()) {
      const above = step.inputs[input]!;
      // After a union, the only rows that have a column may be rows that did not come.
      if (names.length > 0 && !columnsOf(above) && !mayHaveGaps(above))
        this.receipts.push(watchColumns(this.results.get(above)!, { ...place, input }));
    }
  }

  private eachRow(step: Step, place: Place): PCollection<Batch> {
    const rows = this.ownRowsOf(step.inputs[0]!);
    const apply = step.kind === 'mapAsync' ? eachRowAsync : eachRow;
    return this.sorted(step, rows, (origin) => apply(rows, { ...place, ...origin }));
  }

  private admitted(step: Step<'writeTo'>, place: Place): PCollection<Batch> {
    const [above] = step.inputs as [Step];
    const [rows, isStored] = [this.results.get(above)!, this.readings.get(above)?.isStored];
    const destination = { ...this.tables[step.output]!, ...writingIn(step) };
    return this.sorted(step, rows, (origin) =>
      admitRows(rows, { ...place, ...origin, destination, isStored }),
    );
  }

  /** Applies a step that may reject rows, and gives those that it keeps. */
  private sorted(
    step: Step,
    rows: PCollection<Batch>,
    apply: (origin: Origin) => PCollection<Partial<Outcomes>>,
  ): PCollection<Batch> {
    const names = originsOf(step).map((input) => this.readings.get(input)!.name);
    const origin = { inputs: [...new Set(names)].sort(), carried: this.plan.carried };
    const { records, errors, receipts } = composite(step.kind, rows, () =>
      splitByTag<Outcomes>(apply(origin), ['records', 'errors', 'receipts']),
    );
    this.errors.push(errors);
    this.receipts.push(receipts);
    return records;
  }

  private join(step: Step, place: Place): undefined {
    const [left, right] = step.inputs as [Step, Step];
    const used = this.plan.takersOf(step) as Step<'matched' | 'unmatched'>[];
    const isUsed = (kind: Step['kind']): boolean => used.some((result) => result.kind === kind);
    const joined = joinRows(
      { left: this.ownRowsOf(left), right: this.results.get(right)! },
      { ...place, wants: { matched: isUsed('matched'), unmatched: isUsed('unmatched') } },
      isSmall(sizeOf(right, this.sizes)) ? undefined : bucketsFor(sizeOf(step, this.sizes)),
    );
    for (const result of used) this.results.set(result, joined[result.kind]);
  }

  /** Rows that no other step has, for one that may hand them to the author's code. */
  private ownRowsOf(step: Step): PCollection<Batch> {
    const rows = this.results.get(step)!;
    return this.plan.takersOf(step).length > 1 ? copyRows(rows, undefined) : rows;
  }
}

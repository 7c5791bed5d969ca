// An author's function does not build Beam steps. It builds a plan, which holds their closures. A
// worker calls the same function to get the same plan, so the graph need only name places in it.
import { authorsLine, printable, showValue, UserError } from '@headrace/base';
import type { CompiledColumns } from '@headrace/catalog';
import type { Row } from '@headrace/formats';
import type { Target } from '@headrace/io';
import type { Grouping } from './logic/groups';

/** How a table is written. */
export type Writing = Pick<Target, 'write' | 'scope' | 'latestBy' | 'newFilesOnly'>;

export const writingIn = ({ write, scope, latestBy, newFilesOnly }: Writing): Writing => ({
  write,
  scope,
  latestBy,
  newFilesOnly,
});

type Apply = (row: Row, signal?: AbortSignal) => unknown;

export type FileFormat = 'csv' | 'json';

export type Action =
  | { kind: FileFormat; input: string; columns?: CompiledColumns; typedBy?: string }
  | {
      kind: 'table';
      input: string;
      columns?: CompiledColumns;
      partitions?: { from: string; to: string };
    }
  | { kind: 'map' | 'filter' | 'flatMap' | 'reject'; apply: Apply }
  | { kind: 'select'; apply: Apply; columns: string[] }
  | { kind: 'warn'; apply: Apply; message: string }
  | { kind: 'mapAsync'; apply: Apply; concurrency: number }
  | { kind: 'union' | 'matched' | 'unmatched' }
  | { kind: 'join'; left: string[]; right: string[] }
  | { kind: 'distinct'; grouping: Grouping }
  | {
      kind: 'aggregate';
      grouping: Grouping;
      keys: string[];
      names: string[];
      summaries: { summary: string; column?: string }[];
    }
  | { kind: 'histogram'; columns: string[] }
  | ({ kind: 'writeTo'; output: string } & Writing);

export type Step<Kind extends Action['kind'] = Action['kind']> = Action & {
  kind: Kind;
  id: number;
  inputs: Step[];
  /** Where the author added it. */
  site: Error;
};

export type InputStep = Step<FileFormat | 'table'>;

export const isInput = (step: Step): step is InputStep => step.inputs.length === 0;

/** The inputs that a step's rows stem from. A joined row stems from its left side. */
export function originsOf(step: Step): Step[] {
  if (isInput(step)) return [step];
  const inputs = step.kind === 'join' ? step.inputs.slice(0, 1) : step.inputs;
  return [...new Set(inputs.flatMap(originsOf))];
}

/** `map at apps/x/src/pipeline.ts:12`. Finding the line is slow, so this is for failures. */
export function describeStep(step: Step): string {
  if (isInput(step)) return `inputs.${step.input}`;
  if (step.kind === 'matched' || step.kind === 'unmatched') return describeStep(step.inputs[0]!);
  const line = authorsLine(step.site.stack);
  return line ? `${step.kind} at ${line}` : step.kind;
}

export function warningText(message: unknown): string {
  if (typeof message === 'string' && message.trim()) return printable(message);
  throw new UserError(`warn takes a message first, but was given ${showValue(message)}.`);
}

/** Steps that may have nothing after them. A join needs one of its two results to be used. */
const ENDS: Action['kind'][] = [
  'csv',
  'json',
  'table',
  'matched',
  'unmatched',
  'reject',
  'warn',
  'histogram',
  'writeTo',
];

export class Plan {
  readonly steps: Step[] = [];
  /** Left out, the errors follow the other tables. */
  errors?: Writing;
  /** The columns that an error row takes over from the row that was rejected. */
  carried: string[] = [];
  /** Every worker gathers these, and the launcher alone gives them. */
  readonly warnings = new Set<string>();
  private isClosed = false;

  readonly warn = (message: string): void => {
    if (this.isClosed) {
      throw new UserError(
        'warn was called outside the function that builds its pipeline. To warn of rows, call rows.warn(message, test).',
      );
    }
    this.warnings.add(warningText(message));
  };

  add(action: Action, inputs: Step[] = []): Step {
    if (this.isClosed || inputs.some((input) => this.steps[input.id] !== input)) {
      throw new UserError(
        `${action.kind} was called outside the function that builds its pipeline. Add every step there, and none later.`,
      );
    }
    const step = { ...action, id: this.steps.length, inputs, site: new Error() };
    this.steps.push(step);
    return step;
  }

  get writes(): Step<'writeTo'>[] {
    return this.steps.filter((step) => step.kind === 'writeTo');
  }

  /** The steps that take a step's rows and matter, once for each time that they do. */
  takersOf(step: Step): Step[] {
    return this.steps.flatMap((other) =>
      other.inputs.filter((input) => input === step && this.isUsed(other)).map(() => other),
    );
  }

  isUsed(step: Step): boolean {
    const mayBeIdle = isInput(step) || step.kind === 'matched' || step.kind === 'unmatched';
    return !mayBeIdle || this.steps.some(({ inputs }) => inputs.includes(step));
  }

  /** Fails on a step whose result goes nowhere, which is nearly always a forgotten assignment. */
  close(): void {
    this.isClosed = true;
    const idle = this.steps.find(
      (step) => !ENDS.includes(step.kind) && !this.takersOf(step).length,
    );
    if (idle) {
      throw new UserError(
        `The result of ${describeStep(idle)} is never used. A step returns new rows, and leaves the old as they are: go on from its result, and end with writeTo or reject.`,
      );
    }
  }

  /** Tells two plans apart, as far as can be done without comparing closures. */
  get outline(): string {
    return this.steps.map(({ kind, inputs }) => `${kind}(${inputs.map(({ id }) => id)})`).join(' ');
  }
}

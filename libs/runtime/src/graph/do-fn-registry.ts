type Outputs<T> = Iterable<T> | AsyncIterable<T>;

/** What a DoFn does with one bundle of elements. Either method may be an async generator. */
export interface Bundle<In, Out> {
  process(element: In): Outputs<Out>;
  finish?(): Outputs<Out>;
}

interface BundleContext<Sides> {
  /** The whole contents of each side input. */
  sideInputs: { [Name in keyof Sides]: Sides[Name][] };
  /** Adds to a Beam counter. Counters are for watching: a retried bundle may count twice. */
  count(counter: string, amount: number): void;
  /** Set when the job is interrupted. */
  signal?: AbortSignal;
}

export type StartBundle<Config, In, Out, Sides> = (
  config: Config,
  context: BundleContext<Sides>,
) => Bundle<In, Out>;

export type AnyStartBundle = StartBundle<unknown, unknown, unknown, Record<string, unknown>>;

/** Marks a ParDo whose payload is the JSON of a `DoFnReference`. */
export const DO_FN_URN = 'headrace:dofn:v1';

/** A graph names its DoFns instead of holding their code. Workers load the same bundle. */
export interface DoFnReference {
  name: string;
  config: unknown;
  /** Where its side inputs are declared, and under which names, if a step above it holds them. */
  borrowed?: { from: string; names: Record<string, string> };
}

const registry = new Map<string, AnyStartBundle>();

export function registerDoFn(name: string, start: AnyStartBundle): void {
  if (registry.has(name)) throw new Error(`Two DoFns are called ${name}. Rename one.`);
  registry.set(name, start);
}

export function findDoFn(name: string): AnyStartBundle {
  const start = registry.get(name);
  if (start) return start;
  throw new Error(`This worker has no DoFn called ${name}. Define DoFns at the top of a module.`);
}

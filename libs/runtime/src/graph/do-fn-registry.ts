import { UserError } from '@headrace/base';
import type { FailurePlace } from '../job/failure-files';
import { loadedVersion, VERSION_VARIABLE } from '../own-bundle';

type Outputs<T> = Iterable<T> | AsyncIterable<T>;

/** What a DoFn does with one bundle of elements. Either method may be an async generator. */
export interface Bundle<In, Out> {
  process(element: In): Outputs<Out>;
  finish?(): Outputs<Out>;
}

export interface BundleContext<Sides> {
  /** The whole contents of each side input. */
  sideInputs: { [Name in keyof Sides]: Sides[Name][] };
  /** Adds to a Beam counter. Counters are for watching: a retried bundle may count twice. */
  count(counter: string, amount: number): void;
  /** Tells the progress bar how far a long element has come, from 0 to 1. */
  progress(share: number): void;
  /** Set when the job is interrupted. */
  signal?: AbortSignal;
}

export type StartBundle<Config, In, Out, Sides> = (
  config: Config,
  context: BundleContext<Sides>,
) => Bundle<In, Out>;

export type StartBundleLater<Config, In, Out, Sides> = (
  config: Config,
  context: BundleContext<Sides>,
) => Bundle<In, Out> | Promise<Bundle<In, Out>>;

export type AnyStartBundle = StartBundleLater<unknown, unknown, unknown, Record<string, unknown>>;

/** Marks a ParDo whose payload is the JSON of a `DoFnReference`. */
export const DO_FN_URN = 'headrace:dofn:v1';

/** What the local runner makes of a stage that has this DoFn. */
export interface Traits {
  /** The stage's name in the progress bar. */
  doing?: string;
  /** Keeps the stage to one thread. */
  isSerial?: boolean;
}

export interface DoFnName {
  name: string;
  /** The library's DoFns have names of their own, which no user's can clash with. */
  isOwn?: boolean;
}

/** A graph names its DoFns instead of holding their code. Workers load the same bundle. */
export interface DoFnReference extends DoFnName, Traits {
  config: unknown;
  /** Where its side inputs are declared, and under which names, if a step above it holds them. */
  borrowed?: { from: string; names: Record<string, string> };
  /** Where a worker leaves an error, which must stay out of its log. */
  failures?: FailurePlace;
}

const registry = new Map<string, AnyStartBundle>();
const keyOf = ({ name, isOwn }: DoFnName): string => `${isOwn ? 'library' : 'user'} ${name}`;

export function registerDoFn(doFn: DoFnName, start: AnyStartBundle): void {
  if (registry.has(keyOf(doFn))) throw new Error(`Two DoFns are called ${doFn.name}. Rename one.`);
  registry.set(keyOf(doFn), start);
}

export function findDoFn(doFn: DoFnName): AnyStartBundle {
  // Here rather than at a worker's start, so that the reason reaches the user.
  if (loadedVersion && (process.env[VERSION_VARIABLE] ?? loadedVersion) !== loadedVersion)
    throw new UserError('The pipeline was built again while this run was starting. Run again.');
  const start = registry.get(keyOf(doFn));
  if (start) return start;
  throw new Error(
    `This worker has no DoFn called ${doFn.name}. Define DoFns at the top of a module.`,
  );
}

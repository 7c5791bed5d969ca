import { Pipeline, Root, type runnerApi } from './sdk/internals';

export type Counters = Record<string, number>;

export interface RunControls {
  /** Stops the job. The tables keep their contents unless the commit has already happened. */
  signal?: AbortSignal;
  /** Called with the job's Beam counters: now and then by the local runner, and at the end by Flink. */
  onCounters?: (counters: Counters) => void;
  /** Told each step of a remote job, in a sentence. */
  onStatus?: (status: string) => void;
}

/** The portable form of a graph, which every runner takes. */
export function buildGraph(build: (root: Root) => unknown): runnerApi.Pipeline {
  const pipeline = new Pipeline();
  build(new Root(pipeline));
  return pipeline.getProto();
}

import { Root } from 'apache-beam';
import { Pipeline, type runnerApi } from './sdk/internals';

export type Counters = Record<string, number>;

export interface RunControls {
  /** Stops the job. The tables keep their contents unless the commit has already happened. */
  signal?: AbortSignal;
  /** Called now and then with the job's Beam counters. */
  onCounters?: (counters: Counters) => void;
}

/** The portable form of a graph, which every runner takes. */
export function buildGraph(build: (root: Root) => unknown): runnerApi.Pipeline {
  const pipeline = new Pipeline();
  build(new Root(pipeline));
  return pipeline.getProto();
}

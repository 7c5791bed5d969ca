export { doFn } from './graph/do-fn';
export {
  composite,
  create,
  flatten,
  group,
  type Keyed,
  type PCollection,
  reshuffle,
  type Root,
  splitByTag,
} from './graph/primitives';
export { definePipeline, writing } from './job/define-pipeline';
export type { Destination, Job, RunReport } from './job/job';
/** @public Released, though the library itself now uses `beginCommit`. */
export { writeReport } from './job/report';
export type { RunOptions } from './job/run-options';
export { runPipeline } from './job/run-pipeline';
export { templateMetadata, templatePath, templateSpec } from '@headrace/io';
export { bundleMain } from './worker/bundle-main';
export type { Counters, Progress } from './runner';

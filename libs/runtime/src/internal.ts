// For libs/transforms alone. Nothing here is released, and the linter keeps it from the apps.
export type { Bundle, BundleContext } from './graph/do-fn-registry';
export { ownDoFn } from './graph/do-fn';
export { makersOf } from './graph/makers';
export { groupLazily, rootOf } from './graph/primitives';
export type {
  GraphInputs,
  LaunchContext,
  PipelineDefinition,
  PipelineTypes,
  WithDefaults,
} from './job/define-pipeline';
export { checkDestinations, resolveOutputs } from './job/destinations';
export { beginCommit, endCommit, readReport } from './job/report';
export { stepFailure } from './worker/step-failure';

import { asDockerEnvironment, runnerApi } from './internals';

/** How a runner starts workers: from an image, or as a program on its own machines. */
export type WorkerSource = { image: string } | { command: string; env: Record<string, string> };

/** Without this, Dataflow does not ask how far a bundle is, and so never splits one. */
const PROGRESS_REPORTING = 'beam:protocol:progress_reporting:v1';

/** A copy of the graph for real workers. It names no artifacts: the code is in the image or program. */
export function withWorkers(graph: runnerApi.Pipeline, source: WorkerSource): runnerApi.Pipeline {
  const copy = runnerApi.Pipeline.clone(graph);
  const { environments } = copy.components!;
  for (const [id, environment] of Object.entries(environments)) {
    environments[id] =
      'image' in source
        ? asDockerEnvironment(environment, source.image)
        : {
            ...environment,
            urn: 'beam:env:process:v1',
            payload: runnerApi.ProcessPayload.toBinary(runnerApi.ProcessPayload.create(source)),
          };
    environments[id].capabilities = [...environment.capabilities, PROGRESS_REPORTING];
  }
  return copy;
}

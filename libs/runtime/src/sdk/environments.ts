import { asDockerEnvironment, runnerApi } from './internals';

/** How a runner starts workers: from an image, or as a program on its own machines. */
export type WorkerSource = { image: string } | { command: string; env: Record<string, string> };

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
  }
  return copy;
}

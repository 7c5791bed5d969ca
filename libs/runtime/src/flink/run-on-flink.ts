import { availableParallelism } from 'node:os';
import { UsageError } from '@headrace/base';
import type { Launch } from '../job/prepare-run';
import { runOnJobServer } from '../portable/job-client';
import { workerSource } from '../portable/worker-source';
import { withWorkers } from '../sdk/environments';
import { hoistSideInputs } from './hoist-side-inputs';
import { startJobServer } from './job-server';

export async function runOnFlink(launch: Launch): Promise<void> {
  const { name, settings } = launch;
  const {
    jobEndpoint,
    flinkMaster,
    numWorkers = Math.min(Math.max(availableParallelism(), 2), 4),
  } = settings;
  if (jobEndpoint && flinkMaster)
    throw new UsageError(
      'A job server has its own cluster. Give --job-endpoint or --flink-master, not both.',
    );
  const graph = withWorkers(hoistSideInputs(launch.graph), workerSource(launch));
  const options = {
    job_name: name,
    parallelism: `${numWorkers}`,
    sdk_worker_parallelism: `${numWorkers}`,
  };
  const runAt = (endpoint: string): Promise<void> =>
    runOnJobServer({ runner: 'Flink', endpoint }, graph, options, settings);
  if (jobEndpoint) return runAt(jobEndpoint);

  const server = await startJobServer(flinkMaster, settings);
  try {
    await Promise.race([runAt(server.endpoint), server.failure]);
  } finally {
    await server.stop();
  }
}

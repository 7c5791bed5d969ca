import type { Launch } from '../job/prepare-run';
import { withWorkers } from '../sdk/environments';
import { runOnJobServer } from './job-client';
import { workerSource } from './worker-source';

/** Sends any Beam job server, such as Prism, the graph in the form that Dataflow gets. */
export function runPortably(launch: Launch): Promise<void> {
  const { name, graph, settings } = launch;
  return runOnJobServer(
    { runner: 'the job server', endpoint: settings.jobEndpoint! },
    withWorkers(graph, workerSource(launch)),
    { job_name: name },
    settings,
  );
}

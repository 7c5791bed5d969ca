// The SDK submits to Dataflow through Python. This writes the v1b3 Job itself, as Beam's Go SDK does.
import { storeFor } from '@headrace/io';
import type { Launch } from '../job/prepare-run';
import { withWorkers } from '../sdk/environments';
import { runnerApi } from '../sdk/internals';
import type { JobSettings } from './job-settings';

const EXPERIMENTS = [
  'beam_fn_api',
  'use_unified_worker',
  'use_runner_v2',
  'use_portable_job_submission',
  'use_sibling_sdk_workers',
];

/** Uploads the graph, and returns the job that refers to it. */
export async function stageJob(
  { job, graph }: Launch,
  settings: JobSettings,
  image: string,
): Promise<object> {
  const { project, region, jobName, tempLocation, stagingLocation } = settings;
  const pipeline = withWorkers(graph, { image });
  const pipelineUrl = `${stagingLocation ? `${stagingLocation.replace(/\/+$/, '')}/${job.id}` : job.staging}/pipeline.pb`;
  await storeFor(pipelineUrl, job.cloud).write(pipelineUrl, [
    runnerApi.Pipeline.toBinary(pipeline),
  ]);

  const experiments = [...new Set([...EXPERIMENTS, ...settings.experiments])];
  const workerPool = {
    kind: 'harness',
    workerHarnessContainerImage: image,
    sdkHarnessContainerImages: Object.entries(pipeline.components!.environments).map(
      ([environmentId, { capabilities }]) => ({
        containerImage: image,
        environmentId,
        capabilities,
        useSingleCorePerContainer: true,
      }),
    ),
    numWorkers: settings.numWorkers,
    autoscalingSettings: { maxNumWorkers: settings.maxNumWorkers },
    machineType: settings.machineType,
    diskSizeGb: settings.diskSizeGb,
    network: settings.network,
    subnetwork: settings.subnetwork,
    ipConfiguration: settings.ipConfiguration,
  };
  return {
    projectId: project,
    location: region,
    name: jobName,
    type: 'JOB_TYPE_BATCH',
    clientRequestId: job.id,
    labels: settings.labels,
    steps: [],
    environment: {
      // The version is the Beam SDK's.
      userAgent: { name: 'Headrace on the Apache Beam SDK for TypeScript', version: '2.49.0' },
      version: { job_type: 'FNAPI_BATCH', major: '8' },
      experiments,
      tempStoragePrefix: tempLocation.replace('gs://', 'storage.googleapis.com/'),
      serviceAccountEmail: settings.serviceAccountEmail,
      serviceKmsKeyName: settings.dataflowKmsKey,
      serviceOptions: settings.serviceOptions,
      workerRegion: settings.workerRegion,
      workerZone: settings.workerZone,
      sdkPipelineOptions: {
        display_data: [],
        options: { pipelineUrl, project, jobName, region, tempLocation, experiments },
      },
      workerPools: [workerPool],
    },
  };
}

import { UsageError, UserError } from '@headrace/base';
import { type Cloud, storeFor, templateParameters, templatePath } from '@headrace/io';
import type { Launch } from '../job/prepare-run';
import type { JobSettings } from './job-settings';

export { templateMetadata, templatePath, templateSpec } from '@headrace/io';

export function publishedTemplate({ name, place }: Launch, instead: string): string {
  if (place.environment) return templatePath(place.environment, name);
  throw new UsageError(`Pass ${instead}, or --env to use what is published there.`);
}

export async function imageOfTemplate(path: string, cloud: Cloud): Promise<string> {
  const spec = await storeFor(path, cloud).readIfPresent(path);
  if (spec) return (JSON.parse(spec.toString()) as { image: string }).image;
  throw new UserError(
    `There is no template at ${path}. Deploy the pipeline first, or pass --sdk-container-image.`,
  );
}

/** The body of `flexTemplates:launch`. */
export function launchRequest(
  launch: Launch,
  settings: JobSettings,
  containerSpecGcsPath: string,
): object {
  const serviceOptions = settings.serviceOptions.join(',');
  return {
    launchParameter: {
      jobName: settings.jobName,
      containerSpecGcsPath,
      parameters: {
        ...templateParameters(launch.arguments, launch.job.id),
        ...(serviceOptions && { dataflow_service_options: serviceOptions }),
      },
      environment: {
        tempLocation: settings.tempLocation,
        stagingLocation: settings.stagingLocation ?? settings.tempLocation,
        serviceAccountEmail: settings.serviceAccountEmail,
        sdkContainerImage: settings.sdkContainerImage,
        numWorkers: settings.numWorkers,
        maxWorkers: settings.maxNumWorkers,
        machineType: settings.machineType,
        diskSizeGb: settings.diskSizeGb,
        network: settings.network,
        subnetwork: settings.subnetwork,
        ipConfiguration: settings.ipConfiguration,
        workerRegion: settings.workerRegion,
        workerZone: settings.workerZone,
        kmsKeyName: settings.dataflowKmsKey,
        additionalExperiments: settings.experiments,
        additionalUserLabels: settings.labels,
      },
    },
  };
}

import { UsageError, UserError } from '@headrace/base';
import { type Cloud, storeFor, templateParameters, templatePath } from '@headrace/io';
import type { Launch } from '../job/prepare-run';
import type { JobSettings } from './job-settings';

export function publishedTemplate({ name, place }: Launch, instead: string): string {
  if (place.environment) return templatePath(place.environment, name);
  throw new UsageError(`Pass ${instead}, or --env to use what is published there.`);
}

function imageIn(spec: Buffer): unknown {
  try {
    return (JSON.parse(spec.toString()) as { image?: unknown }).image;
  } catch {
    return undefined;
  }
}

export async function imageOfTemplate(path: string, cloud: Cloud): Promise<string> {
  const spec = await storeFor(path, cloud).readIfPresent(path);
  const image = spec && imageIn(spec);
  if (image && typeof image === 'string') return image;
  const fault = spec
    ? `${path} is not a template that names an image`
    : `There is no template at ${path}`;
  throw new UserError(`${fault}. Deploy the pipeline first, or pass --sdk-container-image.`);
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

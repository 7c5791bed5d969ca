import { isObject, quote, UsageError } from '@headrace/base';
import { serviceAccountEmail, serviceAccountId } from '@headrace/catalog';
import { DEFAULT_MAX_WORKERS } from '@headrace/io';
import type { Launch } from '../job/prepare-run';
import type { RunOptions } from '../job/run-options';
import { type WorkerNetwork, workerNetwork } from './worker-network';

export interface JobSettings
  extends Omit<RunOptions, 'labels' | 'experiments' | 'dataflowServiceOptions'>, WorkerNetwork {
  project: string;
  region: string;
  jobName: string;
  tempLocation: string;
  maxNumWorkers: number;
  labels: Record<string, string>;
  experiments: string[];
  serviceOptions: string[];
}

function readLabels(json = '{}'): Record<string, string> {
  try {
    const labels: unknown = JSON.parse(json);
    const isMap =
      isObject(labels) && Object.values(labels).every((value) => typeof value === 'string');
    if (isMap) return labels as Record<string, string>;
  } catch {
    // Reported below.
  }
  throw new UsageError(
    `--labels is ${quote(json)}, but must be a JSON object such as {"team": "data"}.`,
  );
}

const readList = (text = ''): string[] =>
  text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);

/** The Dataflow flags, checked, with the defaults and the environment's values filled in. */
export function jobSettings({ name, job, place, settings }: Launch): JobSettings {
  const { environment } = place;
  const region = settings.region ?? environment?.region;
  if (!region || !/^[a-z]+-[a-z]+\d+$/.test(region))
    throw new UsageError('Dataflow needs a region. Pass --env, or --region such as europe-west1.');
  const time = new Date().toISOString().replace(/\D/g, '').slice(0, 14);
  const jobName = settings.jobName ?? `${name}-${time}-${job.id.slice(0, 4)}`;
  if (!/^[a-z]([-a-z0-9]{0,1022}[a-z0-9])?$/.test(jobName)) {
    throw new UsageError(
      `--job-name is ${quote(jobName)}, but must be lower-case letters, digits and dashes, with a letter first.`,
    );
  }
  const { numWorkers = 1, maxNumWorkers = Math.max(DEFAULT_MAX_WORKERS, numWorkers) } = settings;
  if (numWorkers > maxNumWorkers)
    throw new UsageError(
      `--num-workers ${numWorkers} is more than --max-num-workers ${maxNumWorkers}.`,
    );

  return {
    ...settings,
    project: place.cloud.project!,
    region,
    jobName,
    tempLocation: place.tempLocation!,
    maxNumWorkers,
    serviceAccountEmail:
      settings.serviceAccountEmail ??
      (environment && serviceAccountEmail(environment, serviceAccountId(name))),
    labels: { ...environment?.labels, ...readLabels(settings.labels) },
    experiments: readList(settings.experiments),
    serviceOptions: readList(settings.dataflowServiceOptions),
    ...workerNetwork(settings, region, environment),
  };
}

import { UsageError } from '@headrace/base';
import type { Environment } from '@headrace/catalog';
import { parseSubnetwork } from '@headrace/io';
import type { RunOptions } from '../job/run-options';

export interface WorkerNetwork {
  subnetwork?: string;
  ipConfiguration?: 'WORKER_IP_PRIVATE' | 'WORKER_IP_PUBLIC';
}

function subnetworkOf(
  { name, subnetwork }: Environment,
  settings: RunOptions,
  region: string,
): string | undefined {
  if (!subnetwork) return undefined;
  if (settings.network) {
    // A launch cannot unset the subnetwork in the published template's defaults.
    if (settings.flexTemplate !== 'published') return undefined;
    throw new UsageError(
      `The template of ${name} uses the subnetwork ${subnetwork}, which --network does not replace. Pass --subnetwork.`,
    );
  }
  const workerRegion =
    settings.workerZone?.replace(/-[a-z]$/, '') ?? settings.workerRegion ?? region;
  if ((parseSubnetwork(subnetwork)?.region ?? workerRegion) === workerRegion) return subnetwork;
  throw new UsageError(
    `The workers would run in ${workerRegion}, but the subnetwork of ${name} is ${subnetwork}. Pass a --subnetwork in ${workerRegion}.`,
  );
}

/** Where the workers connect: as the flags say, and otherwise as the environment does. */
export function workerNetwork(
  settings: RunOptions,
  region: string,
  environment?: Environment,
): WorkerNetwork {
  const isPrivate = settings.noUsePublicIps ?? environment?.privateIps;
  // "Public" is said aloud only where it has to outrank a template's default.
  const otherwise = environment?.privateIps ? 'WORKER_IP_PUBLIC' : undefined;
  return {
    subnetwork: settings.subnetwork ?? (environment && subnetworkOf(environment, settings, region)),
    ipConfiguration: isPrivate ? 'WORKER_IP_PRIVATE' : otherwise,
  };
}

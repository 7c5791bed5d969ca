import type { PlaceSettings } from '@headrace/io';
import type { RunControls } from '../runner';

/** The settings that every pipeline has. `headrace run PIPELINE --help-all` explains each. */
export interface RunOptions extends RunControls, Omit<PlaceSettings, 'deadlineMs'> {
  schemas?: string;
  runner?: 'local' | 'flink' | 'dataflow' | 'portable';
  dryRun?: boolean;
  numWorkers?: number;
  sdkContainerImage?: string;

  flinkMaster?: string;
  jobEndpoint?: string;
  workerCommand?: string;

  flexTemplate?: string;
  region?: string;
  maxNumWorkers?: number;
  serviceAccountEmail?: string;
  network?: string;
  subnetwork?: string;
  noUsePublicIps?: boolean;
  machineType?: string;
  diskSizeGb?: number;
  workerRegion?: string;
  workerZone?: string;
  dataflowKmsKey?: string;
  jobName?: string;
  labels?: string;
  experiments?: string;
  dataflowServiceOptions?: string;
  stagingLocation?: string;
}

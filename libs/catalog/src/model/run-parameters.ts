import type { Parameter } from './pipeline';

const inGroup = (
  group: string,
  parameters: [name: string, type: Parameter['type'], help: string][],
): Parameter[] => parameters.map(([name, type, help]) => ({ name, type, help, group }));

/** The flags that say where the data is. `query` has them too. */
export const PLACE_PARAMETERS: Parameter[] = [
  {
    name: 'warehouse',
    type: 'text',
    help: 'A DuckDB file, or "bigquery". Left out: .headrace/warehouse.duckdb beside the nearest catalog.',
  },
  ...inGroup('Google Cloud', [
    [
      'env',
      'text',
      'An environment of infra/environments.json, which gives the project, region, buckets and account.',
    ],
    ['project', 'text', 'The project for jobs, and for tables that name none.'],
    [
      'bigquery-endpoint',
      'text',
      'Another URL for BigQuery. With http://, an emulator: no credentials are used.',
    ],
  ]),
];

/** The flags that every run has, whatever its pipeline. */
export const RUN_PARAMETERS: Parameter[] = [
  {
    name: 'schemas',
    type: 'text',
    help: 'The catalog folder. Left out: the nearest schemas/ upward, else the one in the package.',
  },
  {
    name: 'runner',
    type: 'choice',
    choices: ['local', 'flink', 'dataflow', 'portable'],
    default: 'local',
    help: 'What runs the pipeline.',
  },
  {
    name: 'dry-run',
    type: 'switch',
    help: 'Do everything but commit, and report what would change.',
  },
  ...PLACE_PARAMETERS,
  ...inGroup('Google Cloud', [
    ['storage-endpoint', 'text', 'The same for Cloud Storage.'],
    ['dataflow-endpoint', 'text', 'The same for Dataflow.'],
    ['billing-project', 'text', 'The project that pays for reading a requester-pays bucket.'],
    ['temp-location', 'text', 'A gs:// folder for shards and job files.'],
  ]),
  ...inGroup('Workers', [
    [
      'num-workers',
      'count',
      'Threads (left out: one for each core), processes on Flink (2 to 4), or machines to start with on Dataflow.',
    ],
    ['sdk-container-image', 'text', 'The pipeline’s image, for workers that run in containers.'],
  ]),
  ...inGroup('Flink', [
    [
      'flink-master',
      'text',
      'HOST:PORT of a Flink 1.20 cluster. Left out, one is started for the job.',
    ],
    ['job-endpoint', 'text', 'HOST:PORT of a running Beam job server.'],
    [
      'worker-command',
      'text',
      'Where the pipeline’s bundle or boot program lies on the cluster’s machines.',
    ],
  ]),
  ...inGroup('Dataflow', [
    [
      'flex-template',
      'text',
      'Launch this gs:// template spec instead, or with "published" the one of --env.',
    ],
    ['region', 'text', 'The region of the job.'],
    ['max-num-workers', 'count', 'The cap on machines. Left out: 10.'],
    ['service-account-email', 'text', 'The account that the workers run as.'],
    ['network', 'text', 'The workers’ network.'],
    ['subnetwork', 'text', 'The workers’ subnetwork.'],
    ['no-use-public-ips', 'switch', 'Give the workers private addresses only.'],
    ['machine-type', 'text', 'The workers’ machine type.'],
    ['disk-size-gb', 'count', 'The size of each worker’s disk.'],
    ['worker-region', 'text', 'Run the workers in another region.'],
    ['worker-zone', 'text', 'Run the workers in this zone.'],
    ['dataflow-kms-key', 'text', 'A Cloud KMS key for the job’s state.'],
    ['job-name', 'text', 'Left out: the pipeline and the time, which is what the alerts look for.'],
    ['labels', 'text', 'Labels for the job, as a JSON object.'],
    ['experiments', 'text', 'Further experiments, separated by commas.'],
    ['dataflow-service-options', 'text', 'Service options, separated by commas.'],
    ['staging-location', 'text', 'A gs:// folder for the graph. Left out: the run’s own.'],
  ]),
];

/** Newer than version 1, so a pipeline's own parameter of such a name takes the flag's place. */
const LATER_RUN_FLAGS = ['billing-project', 'dry-run'];

/** The flags of a run, beside the pipeline's `own`. */
export const runParametersBeside = (own: readonly Parameter[]): Parameter[] =>
  RUN_PARAMETERS.filter(
    ({ name }) => !LATER_RUN_FLAGS.includes(name) || !own.some((other) => other.name === name),
  );

/** Those of them that Dataflow does not know, and so must be parameters of a template. */
export const forwardedParameters = (own: readonly Parameter[]): Parameter[] =>
  runParametersBeside(own).filter(({ name }) => LATER_RUN_FLAGS.includes(name));

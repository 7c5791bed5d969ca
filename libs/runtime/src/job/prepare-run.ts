import { randomUUID } from 'node:crypto';
import { quote, UsageError } from '@headrace/base';
import {
  camelCase,
  Catalog,
  forwardedParameters,
  type Parameter,
  type ParameterValue,
  parameterValues,
  runParametersBeside,
  PATH_TYPES,
  whyAbsent,
} from '@headrace/catalog';
import {
  isInBucket,
  locateWarehouse,
  namesBigQuery,
  openWarehouse,
  type Place,
  resolvePlace,
  storeFor,
} from '@headrace/io';
import { buildGraph } from '../graph/build-graph';
import { extendReference } from '../graph/transform-parts';
import type { runnerApi } from '../sdk/internals';
import type { GraphInputs, PipelineDefinition, PipelineTypes } from './define-pipeline';
import { checkDestinations, nearMisses, resolveOutputs } from './destinations';
import type { Job } from './job';
import type { RunOptions } from './run-options';

/** A run that has passed its checks, ready for any runner. */
export interface Launch {
  name: string;
  job: Job;
  graph: runnerApi.Pipeline;
  place: Place;
  settings: RunOptions;
  /** The parameters of the pipeline's template that have a value. */
  arguments: [Parameter, ParameterValue][];
  warnings: string[];
  /** True while a job runs that this process does not control. Its staging folder must stay. */
  isDetached?: boolean;
}

/** A flag for another runner would be ignored, and the job would run somewhere unexpected. */
function checkRunner(
  { runner, warehouse, flexTemplate, jobEndpoint, flinkMaster }: RunOptions,
  given: Launch['arguments'],
): void {
  if (flexTemplate && runner !== 'dataflow')
    throw new UsageError('--flex-template needs --runner dataflow.');
  if (flinkMaster && runner !== 'flink')
    throw new UsageError('--flink-master needs --runner flink.');
  if (jobEndpoint && runner !== 'flink' && runner !== 'portable')
    throw new UsageError('--job-endpoint needs --runner flink or --runner portable.');
  if (!jobEndpoint && runner === 'portable')
    throw new UsageError('--runner portable needs a job server. Pass --job-endpoint HOST:PORT.');
  if (runner !== 'dataflow') return;
  if (warehouse && !namesBigQuery(warehouse)) {
    throw new UsageError(
      `Dataflow cannot reach the warehouse ${quote(warehouse)}. Use --warehouse bigquery.`,
    );
  }
  const local = given.find(
    ([{ type }, value]) => PATH_TYPES.includes(type) && !isInBucket(String(value)),
  );
  if (local)
    throw new UsageError(
      `Dataflow cannot reach --${local[0].name} ${quote(local[1])}. Copy it to a bucket, and give its gs:// path.`,
    );
}

/** A remote job takes minutes to start, and should not spend them to find a typo. */
async function checkInputs(given: Launch['arguments'], { cloud }: Place): Promise<void> {
  for (const [{ type }, value] of given) {
    if (PATH_TYPES.includes(type))
      await storeFor(String(value), cloud).match(String(value), process.cwd());
  }
}

/**
 * Checks the options and the destinations, and builds the graph. The caller clears `job.staging`.
 * @param stagingId Names the staging folder, where someone else waits for the report. The run's own
 * id is always new, because a commit under a used one does nothing.
 */
export async function prepareRun<T extends PipelineTypes>(
  pipeline: PipelineDefinition<T>,
  { signal, onCounters, onProgress, onStatus, ...given }: RunOptions,
  stagingId?: string,
): Promise<Launch> {
  const started = new Date().toISOString();
  const catalog = new Catalog(given.schemas);
  const file = catalog.pipeline(pipeline.name);
  const { parameters } = file;
  const values = parameterValues([...parameters, ...runParametersBeside(parameters)], given);
  const ownKeys = parameters.map(({ name }) => camelCase(name));
  const settings: RunOptions = {
    ...Object.fromEntries(Object.entries(values).filter(([key]) => !ownKeys.includes(key))),
    ...{ signal, onCounters, onProgress, onStatus },
  };
  const own = [...parameters, ...forwardedParameters(parameters)].flatMap(
    (parameter): Launch['arguments'] => {
      const value = values[camelCase(parameter.name)];
      return value === undefined ? [] : [[parameter, value]];
    },
  );
  checkRunner(settings, own);

  const place = resolvePlace(settings);
  const absence = place.environment && whyAbsent(file, place.environment.name);
  if (absence) throw new UsageError(absence);
  const location = locateWarehouse(
    settings.runner === 'dataflow' ? 'bigquery' : settings.warehouse,
    place,
  );
  const warehouse = openWarehouse(location);
  const warnings = nearMisses(own, catalog);
  const warn = (warning: string): void => void warnings.push(warning);
  const outputs = resolveOutputs(own, catalog, location.kind === 'bigquery');
  for (const output of outputs) output.table = await warehouse.complete(output);
  const tables = await checkDestinations(outputs, pipeline.columns, warehouse, warn);

  if (settings.runner === 'dataflow') await checkInputs(own, place);

  const id = randomUUID();
  const staging = await warehouse.createStaging(stagingId ?? id);
  const job: Job = {
    id,
    warehouse: location,
    staging,
    cloud: place.cloud,
    workingFolder: process.cwd(),
    pipeline: pipeline.name,
    started,
    isDryRun: settings.dryRun,
  };
  try {
    const graph = await buildGraph((root) =>
      pipeline.build(root, { job, parameters: values, tables } as GraphInputs<T>, {
        catalog,
        warn,
      }),
    );
    for (const transform of Object.values(graph.components!.transforms))
      extendReference(transform, { failures: { staging, cloud: job.cloud } });
    return { name: pipeline.name, job, graph, place, settings, arguments: own, warnings };
  } catch (error) {
    await storeFor(staging, job.cloud).removeFolder(staging);
    throw error;
  }
}

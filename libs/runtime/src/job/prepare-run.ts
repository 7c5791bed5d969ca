import { randomUUID } from 'node:crypto';
import { UsageError } from '@headrace/base';
import {
  camelCase,
  Catalog,
  forwardedParameters,
  type Parameter,
  type ParameterValue,
  parameterValues,
  runParametersBeside,
  whyAbsent,
} from '@headrace/catalog';
import { locateWarehouse, openWarehouse, type Place, resolvePlace, storeFor } from '@headrace/io';
import { buildGraph } from '../graph/build-graph';
import { extendReference } from '../graph/transform-parts';
import type { runnerApi } from '../sdk/internals';
import { checkInputs, checkRunner } from './check-runner';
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
        isRemote: (settings.runner ?? 'local') !== 'local',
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

// What a Flex Template runs. It writes the job for Dataflow to start, and exits before that happens.
import { UsageError } from '@headrace/base';
import { camelCase, Catalog, RUN_PARAMETERS } from '@headrace/catalog';
import { storeFor } from '@headrace/io';
import type { PipelineDefinition, PipelineTypes } from '../job/define-pipeline';
import { prepareRun } from '../job/prepare-run';
import { stageJob } from './job-document';
import { jobSettings } from './job-settings';

/** Other names that Dataflow's launchers have for our flags. */
const ALIASES: Record<string, string> = { workerMachineType: 'machineType', zone: 'workerZone' };

/** @param flags By their names in camel case. */
export async function launch<T extends PipelineTypes>(
  pipeline: PipelineDefinition<T>,
  flags: Record<string, string>,
): Promise<void> {
  const { templateLocation, runId, usePublicIps, ...rest } = flags;
  // Nothing shows that Go's launcher passes the image on, so the image knows its own tag.
  const image = rest['sdkContainerImage'] || process.env['HEADRACE_SDK_CONTAINER_IMAGE'];
  if (!templateLocation || !image) {
    throw new UsageError(
      `The launcher needs --template_location and --sdk_container_image. To run the pipeline, use \`headrace run ${pipeline.name}\`.`,
    );
  }
  if (!rest['sdkContainerImage'])
    console.error(
      `warning: The launcher got no --sdk_container_image, so the workers use ${image}.`,
    );
  if (runId && !/^[\w-]{1,100}$/.test(runId))
    throw new UsageError('--run_id is set by `headrace run`. Leave it empty.');

  // The launcher is closed source, and its full list of flags is not documented.
  const known = [...new Catalog().pipeline(pipeline.name).parameters, ...RUN_PARAMETERS].map(
    ({ name }) => camelCase(name),
  );
  const options: Record<string, string> =
    usePublicIps === 'false' ? { noUsePublicIps: 'true' } : {};
  for (const [flag, value] of Object.entries(rest)) {
    const name = ALIASES[flag] ?? flag;
    if (!known.includes(name)) console.error(`warning: The launcher ignores the flag ${flag}.`);
    else if (value !== '') options[name] = value;
  }

  const tempLocation = options['tempLocation'] ?? options['stagingLocation'];
  const run = await prepareRun(
    pipeline,
    { ...options, runner: 'dataflow', tempLocation },
    runId || undefined,
  );
  for (const warning of run.warnings) console.error(`warning: ${warning}`);
  const job = await stageJob(run, jobSettings(run), image);
  await storeFor(templateLocation, run.job.cloud).write(templateLocation, [
    Buffer.from(JSON.stringify(job)),
  ]);
}

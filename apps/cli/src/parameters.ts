import { Catalog, type Parameter, type PipelineFile, RUN_PARAMETERS } from '@headrace/catalog';
import { declaredParameters, runParameter } from './flags';
import { pipelineApps } from './pipelines';
import { Settings } from './settings';

export const JSON_SWITCH: Parameter = {
  name: 'json',
  type: 'switch',
  help: 'Print the outcome as JSON.',
};

export function formatParameter(...choices: [string, ...string[]]): Parameter {
  return {
    name: 'format',
    type: 'choice',
    choices,
    default: choices[0],
    help: 'The form of the output.',
  };
}

export const catalogFor = (settings: Settings): Catalog =>
  new Catalog(settings.text(runParameter('schemas')));

/** The flags of every command. */
export const allParameters = (
  catalog: Catalog,
  pipelines: PipelineFile[] = pipelineApps().flatMap((name) => catalog.findPipeline(name) ?? []),
): Parameter[] => [
  ...declaredParameters,
  ...RUN_PARAMETERS,
  JSON_SWITCH,
  ...pipelines.flatMap(({ parameters }) => parameters),
];

/** The settings of one command. One config file may serve all commands, so any of their keys pass. */
export function settingsFrom(flags: Record<string, unknown>): Settings {
  const settings = new Settings(flags);
  return settings.refuseUnknownKeys(() => allParameters(catalogFor(settings)));
}

// What a Flex Template's spec holds, for those who publish, launch and check one.
import { UserError } from '@headrace/base';
import {
  bucketName,
  type Environment,
  forwardedParameters,
  type Parameter,
  type PipelineFile,
  serviceAccountEmail,
  serviceAccountId,
  tempLocationOf,
} from '@headrace/catalog';

/** Enough for hundreds of millions of rows, and a bound on the bill when something goes wrong. */
export const DEFAULT_MAX_WORKERS = 10;

const snakeCase = (name: string): string => name.replaceAll('-', '_');

/** POSIX extended expressions, as Dataflow wants. The launcher checks each value in full. */
const PATTERNS: Partial<Record<Parameter['type'], string>> = {
  csv: '^gs://.+$',
  json: '^gs://.+$',
  file: '^gs://.+$',
  table: '^.+[.].+$',
  date: '^[0-9]{4}-[0-9]{2}-[0-9]{2}$',
  count: '^[0-9]+$',
  percent: '^[0-9.]+%?$',
  switch: '^(true|false)$',
};

/** Not `literalPattern`, which also escapes ] and }. POSIX leaves the meaning of that open. */
const posixLiteral = (text: string): string => text.replace(/[.[\\()*+?{|^$]/g, '\\$&');

function parameterMetadata({
  name,
  type,
  help,
  required,
  choices,
  default: fallback,
}: Parameter): object {
  const pattern = choices ? `^(${choices.map(posixLiteral).join('|')})$` : PATTERNS[type];
  return {
    name: snakeCase(name),
    label: name.replaceAll('-', ' ').replace(/^./, (first) => first.toUpperCase()),
    helpText: fallback ? `${help} Default: ${fallback}.` : help,
    isOptional: !required,
    regexes: pattern ? [pattern] : [],
  };
}

const RUN_ID: Parameter = {
  name: 'run-id',
  type: 'text',
  help: 'Leave this empty. `headrace run` sets it, to find the job’s report.',
};

/** Flags that Dataflow sends to a launcher itself, besides those that every run has. */
const LAUNCHER_FLAGS = [
  'autoscaling-algorithm',
  'disk-type',
  'flexrs-goal',
  'template-location',
  'use-public-ips',
  'worker-machine-type',
  'zone',
];

export function templateMetadata({ name, description, parameters }: PipelineFile): object {
  // Dataflow refuses a setting that is both a parameter and part of the environment.
  const taken = parameters.find((parameter) => LAUNCHER_FLAGS.includes(parameter.name));
  if (taken)
    throw new UserError(
      `A template cannot have the parameter ${taken.name}, which is a setting of Dataflow. Rename it in pipelines/${name}.json.`,
    );
  const all = [...parameters, ...forwardedParameters(parameters), RUN_ID];
  return { name, description, parameters: all.map(parameterMetadata) };
}

/** The `parameters` of a launch. Settings of Dataflow itself belong in its `environment`. */
export function templateParameters(
  values: readonly (readonly [Parameter, unknown])[],
  runId: string,
): Record<string, string> {
  return Object.fromEntries(
    [...values, [RUN_ID, runId] as const].map(([{ name }, value]) => [
      snakeCase(name),
      String(value),
    ]),
  );
}

interface TemplateDefaults {
  tempLocation?: string;
  stagingLocation?: string;
  serviceAccountEmail?: string;
  subnetwork?: string;
  ipConfiguration?: 'WORKER_IP_PRIVATE';
}

/** What a launch gets that names nothing but parameters, as a scheduler's does. */
export function templateDefaults(environment: Environment, pipeline: string): TemplateDefaults {
  return {
    tempLocation: tempLocationOf(environment),
    // Left out, Dataflow makes a bucket of its own, which the workers may not read.
    stagingLocation: tempLocationOf(environment),
    serviceAccountEmail: serviceAccountEmail(environment, serviceAccountId(pipeline)),
    subnetwork: environment.subnetwork,
    ipConfiguration: environment.privateIps ? 'WORKER_IP_PRIVATE' : undefined,
  };
}

/** The container spec of a Flex Template. One image is both its launcher and its worker. */
export function templateSpec(
  pipeline: PipelineFile,
  image: string,
  defaults: TemplateDefaults,
): object {
  return {
    image,
    // There is no launcher for Node. Go's runs any executable.
    sdkInfo: { language: 'GO' },
    metadata: templateMetadata(pipeline),
    defaultEnvironment: { ...defaults, sdkContainerImage: image, maxWorkers: DEFAULT_MAX_WORKERS },
  };
}

/** @param version A commit, or `published` for the one in use. */
export function templatePath(
  environment: Environment,
  pipeline: string,
  version = 'published',
): string {
  return `gs://${bucketName(environment, 'templates')}/${pipeline}/${version}.json`;
}

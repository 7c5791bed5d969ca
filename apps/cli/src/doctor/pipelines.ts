import { isDeepStrictEqual } from 'node:util';
import { listOf } from '@headrace/base';
import {
  bucketName,
  type PipelineFile,
  serviceAccountEmail,
  serviceAccountId,
} from '@headrace/catalog';
import { templateDefaults, templateMetadata, templatePath } from '@headrace/io';
import { path, type ReadFailure } from '../live/google-reader';
import { type Check, failed, passed, shell, unchecked } from './check';
import { attempt, checkEach, deploy, type Need, type Visit } from './visit';

interface Metadata {
  parameters?: { name: string; isOptional?: boolean; regexes?: string[] }[];
}

interface Spec {
  image?: unknown;
  metadata?: Metadata;
  defaultEnvironment?: Record<string, unknown>;
}

/** The parameters that a launch would be checked for differently. Their help may differ. */
function staleParameters(published: Metadata, wanted: Metadata): string[] {
  const [was, is] = [published, wanted].map(
    ({ parameters = [] }) =>
      new Map(
        parameters.map(({ name, isOptional = false, regexes = [] }) => [
          name,
          [isOptional, regexes],
        ]),
      ),
  );
  return [...new Set([...is!.keys(), ...was!.keys()])].filter(
    (name) => !isDeepStrictEqual(was!.get(name), is!.get(name)),
  );
}

function checkSpec(visit: Visit, pipeline: PipelineFile, spec: Spec): Check {
  const parameters = staleParameters(spec.metadata ?? {}, templateMetadata(pipeline));
  const settings = Object.entries(templateDefaults(visit.environment, pipeline.name))
    .filter(([key, value]) => spec.defaultEnvironment?.[key] !== value)
    .map(([key]) => key);
  const faults = [
    parameters.length && `The template differs from the pipeline’s file in ${listOf(parameters)}.`,
    settings.length && `The template differs from the environment in ${listOf(settings)}.`,
  ].filter(Boolean);
  return faults.length
    ? failed(pipeline.name, faults.join(' '), deploy(visit, pipeline.name))
    : passed(pipeline.name, 'The published template is up to date in its parameters and settings.');
}

async function checkImage(visit: Visit, pipeline: string, image: string): Promise<Check> {
  const [, location, project, repository, name] =
    /^([a-z0-9-]+)-docker\.pkg\.dev\/([^/]+)\/([^/]+)\/(.+@sha256:\w+)$/.exec(image) ?? [];
  if (!name)
    return unchecked(
      pipeline,
      `The image ${image} is not named by a digest in Artifact Registry.`,
      deploy(visit, pipeline),
    );
  const resource = path`/v1/projects/${project!}/locations/${location!}/repositories/${repository!}/dockerImages/${name}`;
  return (await visit.google.get('artifactregistry', resource))
    ? passed(pipeline, 'The image exists.')
    : failed(pipeline, `The image ${image} is gone.`, deploy(visit, pipeline));
}

/** Empty if the object holds something else. */
function readSpec({ google }: Visit, object: string): Promise<Spec | undefined> {
  return google
    .get<Spec>('storage', `${object}?alt=media`, ['image'])
    .catch(async (error: ReadFailure) => {
      if (!error.isBadAnswer) throw error;
      // An object can hold anything, so its metadata tells whether it was Cloud Storage that answered.
      return (await google.get('storage', object)) ? {} : undefined;
    });
}

function checkTemplate(visit: Visit, pipeline: PipelineFile): Promise<Check[]> {
  const { name } = pipeline;
  const bucket = bucketName(visit.environment, 'templates');
  const object = templatePath(visit.environment, name).slice(`gs://${bucket}/`.length);
  const need: Need = ['storage.objects.get', 'roles/storage.objectViewer', bucket];
  return attempt(visit, name, need, async () => {
    const spec = await readSpec(visit, path`/storage/v1/b/${bucket}/o/${object}`);
    if (spec === undefined) return failed(name, 'No template is published.', deploy(visit, name));
    const { image, metadata } = spec;
    if (typeof image !== 'string' || !Array.isArray(metadata?.parameters))
      return failed(name, 'What is published is not a template’s spec.', deploy(visit, name));
    return [
      checkSpec(visit, pipeline, spec),
      ...(await attempt(
        visit,
        `the image of ${name}`,
        ['artifactregistry.dockerimages.get', 'roles/artifactregistry.reader'],
        () => checkImage(visit, name, image),
      )),
    ];
  });
}

export const accountOf = (
  { environment }: Visit,
  pipeline: string,
): [email: string, resource: string] => {
  const email = serviceAccountEmail(environment, serviceAccountId(pipeline));
  return [email, path`/v1/projects/${environment.project}/serviceAccounts/${email}`];
};

function checkAccount(visit: Visit, { name }: PipelineFile): Promise<Check[]> {
  const [email, resource] = accountOf(visit, name);
  return attempt(
    visit,
    `the account of ${name}`,
    ['iam.serviceAccounts.get', 'roles/iam.serviceAccountViewer'],
    async () => {
      const account = await visit.google.get<{ disabled?: boolean }>('iam', resource);
      if (!account) return failed(name, 'The service account is missing.', deploy(visit));
      const command = shell`gcloud iam service-accounts enable ${email} --project ${visit.environment.project}`;
      return account.disabled
        ? failed(name, 'The service account is disabled.', { command })
        : passed(name, 'The service account exists.');
    },
  );
}

export async function checkPipelines(visit: Visit): Promise<Check[]> {
  const { pipelines } = visit.catalog;
  return [
    ...(await checkEach(pipelines, (pipeline) => checkAccount(visit, pipeline))),
    ...(await checkEach(pipelines, (pipeline) => checkTemplate(visit, pipeline))),
  ];
}

import { UserError } from '@headrace/base';
import { type Environment, IMAGE_REPOSITORY, type PipelineFile } from '@headrace/catalog';
import { templateDefaults } from '@headrace/io';
import { templatePath, templateSpec } from '@headrace/runtime';

/** Runs `docker` with these arguments, and returns its output. */
export type Docker = (...args: string[]) => string;

/** Builds the staged image, pushes it under the commit's name, and returns its name by digest. */
export function pushImage(
  environment: Environment,
  pipeline: string,
  commit: string,
  docker: Docker,
  launcherImage?: string,
): string {
  const repository = `${environment.region}-docker.pkg.dev/${environment.project}/${IMAGE_REPOSITORY}/${pipeline}`;
  const tagged = `${repository}:${commit}`;
  const buildArgs = [
    `OWN_TAG=${tagged}`,
    ...(launcherImage ? [`LAUNCHER_IMAGE=${launcherImage}`] : []),
  ].flatMap((arg) => ['--build-arg', arg]);
  docker(
    'build',
    '--platform',
    'linux/amd64',
    '--tag',
    tagged,
    ...buildArgs,
    `dist/images/${pipeline}`,
  );
  const digest = /\bdigest: (sha256:[0-9a-f]{64})/.exec(docker('push', tagged))?.[1];
  if (digest) return `${repository}@${digest}`;
  throw new UserError(`docker push gave no digest for ${tagged}.`);
}

export function specFor(environment: Environment, pipeline: PipelineFile, image: string): string {
  const spec = templateSpec(pipeline, image, templateDefaults(environment, pipeline.name));
  return `${JSON.stringify(spec, null, 2)}\n`;
}

/** The spec is kept under its commit first, so that whatever is published can be rolled back to. */
export function specPaths(environment: Environment, pipeline: string, commit: string): string[] {
  return [templatePath(environment, pipeline, commit), templatePath(environment, pipeline)];
}

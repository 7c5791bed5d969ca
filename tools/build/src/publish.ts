// The `template` and `deploy` targets of a pipeline. Both push its image and write its spec to
// dist/templates/. Only with --publish does the spec become the environment's.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { runMain, UsageError, UserError } from '@headrace/base';
import { Catalog, readEnvironment, refusePlaceholders, whyAbsent } from '@headrace/catalog';
import { storeFor } from '@headrace/io';
import { type Docker, pushImage, specFor, specPaths } from './publish-template';

const docker: Docker = (...args) => {
  const { status, stdout } = spawnSync('docker', args, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    maxBuffer: Infinity,
  });
  if (status === 0) return stdout;
  throw new UserError(
    `docker ${args[0]} failed. It needs a Docker engine, and \`gcloud auth configure-docker REGION-docker.pkg.dev\`.`,
  );
};

runMain(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { publish: { type: 'boolean' } },
  });
  const name = process.env['HEADRACE_ENV'];
  if (!name)
    throw new UsageError(`Name the environment: HEADRACE_ENV=dev npx nx deploy ${positionals[0]}`);
  const environment = readEnvironment(name);
  const pipeline = new Catalog().pipeline(positionals[0]!);
  const absence = whyAbsent(pipeline, name);
  if (absence) return console.log(`Skipped: ${absence}`);
  refusePlaceholders(environment);
  // Uncommitted work gets "-dirty", so it never takes a commit's name.
  const commit = execFileSync(
    'git',
    ['describe', '--always', '--abbrev=40', '--exclude=*', '--dirty'],
    { encoding: 'utf8' },
  ).trim();

  const spec = specFor(
    environment,
    pipeline,
    pushImage(environment, pipeline.name, commit, docker, process.env['HEADRACE_LAUNCHER_IMAGE']),
  );
  mkdirSync('dist/templates', { recursive: true });
  writeFileSync(`dist/templates/${pipeline.name}.json`, spec);
  for (const path of values.publish ? specPaths(environment, pipeline.name, commit) : []) {
    await storeFor(path, { project: environment.project }).write(path, [Buffer.from(spec)]);
    console.log(`Published ${path}`);
  }
});

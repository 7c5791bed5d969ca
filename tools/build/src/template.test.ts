import { readFileSync } from 'node:fs';
import { DockerfileParser } from 'dockerfile-ast';
import { expect, it } from 'vitest';
import { Catalog, type Environment } from '@headrace/catalog';
import { protoFaults } from '@headrace/test-support';
import { pushImage, specFor, specPaths } from './publish-template';

const environment = {
  project: 'acme-dev',
  region: 'europe-west1',
  bucketPrefix: 'acme',
} as Environment;
const REPOSITORY = 'europe-west1-docker.pkg.dev/acme-dev/pipelines/csv-load';
const DIGEST = `sha256:${'ab'.repeat(32)}`;

it('names an image by its commit, and uses it by digest', () => {
  const calls: string[] = [];
  const image = pushImage(
    environment,
    'csv-load',
    'c0ffee',
    (...args) => (calls.push(args.join(' ')), `c0ffee: digest: ${DIGEST} size: 1`),
  );
  expect(calls).toEqual([
    `build --platform linux/amd64 --tag ${REPOSITORY}:c0ffee --build-arg OWN_TAG=${REPOSITORY}:c0ffee dist/images/csv-load`,
    `push ${REPOSITORY}:c0ffee`,
  ]);
  expect(image).toBe(`${REPOSITORY}@${DIGEST}`);
  expect(specPaths(environment, 'csv-load', 'c0ffee')).toEqual([
    'gs://acme-templates/csv-load/c0ffee.json',
    'gs://acme-templates/csv-load/published.json',
  ]);
});

it('writes a spec that fits Dataflow’s protos, from the pipeline’s file', () => {
  const spec = JSON.parse(specFor(environment, new Catalog().pipeline('csv-load'), 'image'));
  expect(protoFaults('ContainerSpec', spec)).toEqual([]);
  expect(
    protoFaults('ContainerSpec', { ...spec, sdkInfo: { language: 'NODE', colour: 1 } }),
  ).toHaveLength(2);
  expect(spec.defaultEnvironment).toEqual({
    sdkContainerImage: 'image',
    stagingLocation: 'gs://acme-staging/temp',
    tempLocation: 'gs://acme-staging/temp',
    serviceAccountEmail: 'pipeline-csv-load@acme-dev.iam.gserviceaccount.com',
    maxWorkers: 10,
  });
  expect(spec.metadata.parameters).toEqual(
    expect.arrayContaining([
      {
        name: 'input_csv',
        label: 'Input csv',
        helpText: expect.any(String),
        isOptional: false,
        regexes: ['^gs://.+$'],
      },
      expect.objectContaining({
        name: 'decimal',
        isOptional: true,
        regexes: ['^(point|comma|\\.|,)$'],
      }),
    ]),
  );
});

it('gives a scheduler’s launch the environment’s network', () => {
  const subnetwork = 'regions/europe-west1/subnetworks/jobs';
  const spec = JSON.parse(
    specFor(
      { ...environment, subnetwork, privateIps: true },
      new Catalog().pipeline('csv-load'),
      'image',
    ),
  );
  expect(protoFaults('ContainerSpec', spec)).toEqual([]);
  expect(spec.defaultEnvironment).toMatchObject({
    subnetwork,
    ipConfiguration: 'WORKER_IP_PRIVATE',
  });
});

it('refuses a parameter that Dataflow would take for a setting of its own', () => {
  const pipeline = { name: 'p', parameters: [{ name: 'zone', type: 'text', help: '' }] };
  expect(() => specFor(environment, pipeline, 'image')).toThrow('Rename it in pipelines/p.json');
});

it('builds on the launcher image that it is given', () => {
  const calls = [];
  pushImage(
    environment,
    'csv-load',
    'c0ffee',
    (...args) => (calls.push(args.join(' ')), `digest: ${DIGEST}`),
    `launcher@${DIGEST}`,
  );
  expect(calls[0]).toContain(`--build-arg LAUNCHER_IMAGE=launcher@${DIGEST} `);
});

it('has a Dockerfile that only copies, from pinned images and a launcher that can be pinned', () => {
  const text = readFileSync(`${__dirname}/../Dockerfile`, 'utf8');
  const dockerfile = DockerfileParser.parse(text);
  expect(new Set(dockerfile.getInstructions().map((line) => line.getKeyword()))).toEqual(
    new Set(['ARG', 'FROM', 'COPY', 'WORKDIR', 'ENV', 'ENTRYPOINT']),
  );
  const images = dockerfile.getFROMs().map((from) => from.getImage());
  expect(images.filter((image) => !/:\d/.test(image))).toEqual(['${LAUNCHER_IMAGE}']);
  expect(dockerfile.getInitialARGs().map((arg) => arg.getProperty().getName())).toEqual([
    'LAUNCHER_IMAGE',
  ]);
  expect(text).toContain('ARG OWN_TAG\nENV HEADRACE_SDK_CONTAINER_IMAGE=${OWN_TAG}\n');
});

import { expect, it } from 'vitest';
import { protoFaults, scratch } from '@headrace/test-support';
import { runnerApi } from '../sdk/internals';
import { stageJob } from './job-document';
import { jobSettings } from './job-settings';
import { launchRequest } from './template';

const subnetwork = 'regions/europe-west1/subnetworks/jobs';
const environment = {
  name: 'dev',
  project: 'p',
  region: 'europe-west1',
  subnetwork,
  privateIps: true,
};

const launchWith = (settings) => ({
  name: 'load',
  job: { id: 'abcd', staging: scratch(), cloud: {} },
  graph: runnerApi.Pipeline.create({ components: {} }),
  place: { environment, cloud: { project: 'p' }, tempLocation: 'gs://b/temp' },
  arguments: [],
  settings,
});

it.each([
  ['the environment’s', {}, [undefined, subnetwork, 'WORKER_IP_PRIVATE']],
  ['--subnetwork', { subnetwork: 's', region: 'us-east1' }, [undefined, 's', 'WORKER_IP_PRIVATE']],
  ['--network', { network: 'n' }, ['n', undefined, 'WORKER_IP_PRIVATE']],
  ['public addresses', { noUsePublicIps: false }, [undefined, subnetwork, 'WORKER_IP_PUBLIC']],
])('a job and a template’s launch both get %s', async (_, settings, expected) => {
  const launch = launchWith(settings);
  const job = await stageJob(launch, jobSettings(launch), 'image');
  const request = launchRequest(launch, jobSettings(launch), 'gs://t/spec.json');
  for (const each of [job.environment.workerPools[0], request.launchParameter.environment])
    expect([each.network, each.subnetwork, each.ipConfiguration]).toEqual(expected);
  expect(request.launchParameter.parameters).toEqual({ run_id: 'abcd' });
  expect(protoFaults('LaunchFlexTemplateRequest', JSON.parse(JSON.stringify(request)))).toEqual([]);
});

it.each([
  [{ region: 'us-east1' }, 'Pass a --subnetwork in us-east1.'],
  [{ workerZone: 'us-east1-b' }, 'Pass a --subnetwork in us-east1.'],
  [{ network: 'n', flexTemplate: 'published' }, '--network does not replace'],
])('refuses %j, which the environment’s subnetwork cannot serve', (settings, message) => {
  expect(() => jobSettings(launchWith(settings))).toThrow(message);
});

it('reads a list with spaces after its commas', () => {
  expect(jobSettings(launchWith({ experiments: 'a, b=1,' })).experiments).toEqual(['a', 'b=1']);
});

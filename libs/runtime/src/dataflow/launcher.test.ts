import { readFileSync } from 'node:fs';
import { afterEach, expect, it, vi } from 'vitest';
import { scratch } from '@headrace/test-support';
import { runnerApi } from '../sdk/internals';
import { launch } from './launcher';

vi.mock('../job/prepare-run', () => ({
  prepareRun: async ({ name }, settings) => ({
    name,
    settings,
    warnings: [],
    job: { id: 'abcd', staging: scratch(), cloud: {} },
    graph: runnerApi.Pipeline.create({ components: {} }),
    place: { cloud: { project: 'p' }, tempLocation: 'gs://b/temp' },
  }),
}));
afterEach(() => void vi.unstubAllEnvs());

async function imageOfJob(flags) {
  const templateLocation = `${scratch()}/job_object`;
  await launch({ name: 'csv-load' }, { templateLocation, region: 'europe-west1', ...flags });
  const job = JSON.parse(readFileSync(templateLocation, 'utf8'));
  return job.environment.workerPools[0].workerHarnessContainerImage;
}

it('runs the workers on the image’s own tag, unless Dataflow names one', async () => {
  await expect(imageOfJob({})).rejects.toThrow('needs --template_location and --sdk_container');
  vi.stubEnv('HEADRACE_SDK_CONTAINER_IMAGE', 'image:c0ffee');
  const warn = vi.spyOn(console, 'error').mockImplementation(() => undefined);
  expect(await imageOfJob({ sdkContainerImage: 'image@sha256:1' })).toBe('image@sha256:1');
  expect(warn).not.toHaveBeenCalled();
  expect(await imageOfJob({})).toBe('image:c0ffee');
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('the workers use image:c0ffee'));
});

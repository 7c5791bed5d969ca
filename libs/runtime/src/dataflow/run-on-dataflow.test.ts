import { afterEach, expect, it, vi } from 'vitest';
import { fakeServer } from '@headrace/test-support';
import { runOnDataflow } from './run-on-dataflow';

const SILENCE = new Promise(() => undefined);
const STARTED = [200, { job: { id: 'j1' } }];
const inState = (state: string) => [200, { currentState: `JOB_STATE_${state}` }];
afterEach(() => void vi.restoreAllMocks());

/** `answer` gets each request's method, how many such came before, and a way to press Ctrl-C. */
async function run(answer, deadlineMs = 300) {
  const controller = new AbortController();
  const sent = (method: string) => requests.filter((each) => each.method === method).length;
  const { url, requests } = await fakeServer((request) =>
    answer(request.method, sent(request.method) - 1, () => controller.abort()),
  );
  const cloud = { project: 'p', dataflowEndpoint: url, deadlineMs };
  const lines = [];
  const launch = {
    name: 'load',
    job: { id: 'abcd', cloud },
    place: { cloud, tempLocation: 'gs://b/temp' },
    arguments: [],
    settings: {
      region: 'europe-west1',
      flexTemplate: 'gs://t/spec.json',
      signal: controller.signal,
      onStatus: (line) => lines.push(line),
    },
  };
  const error = await runOnDataflow(launch).catch((error) => error);
  return { error, lines, sent, isDetached: launch.isDetached };
}

it('tries a silent call again, and follows a job through an outage', async () => {
  const { error, lines } = await run((method, before) => {
    if (method === 'POST') return before ? STARTED : SILENCE;
    return before === 0 ? SILENCE : before < 9 ? [503] : inState('DONE');
  });
  expect(error).toBeUndefined();
  expect(lines.slice(1)).toEqual([
    expect.stringMatching(/^Cannot follow the job j1: .* Still trying\.$/),
    'The job is done.',
  ]);
});

it.each([
  ['half an hour of outage', 503],
  ['a refusal', 403],
])('stops following after %s, and says that the job may go on', async (_, status) => {
  const [now, skipped] = [performance.now.bind(performance), { ms: 0 }];
  vi.spyOn(performance, 'now').mockImplementation(() => now() + skipped.ms);
  const { error, isDetached, sent } = await run((method) => {
    skipped.ms += 4 * 60_000;
    return method === 'POST' ? STARTED : [status];
  });
  expect(error.message).toContain('gcloud dataflow jobs show j1 --project p --region europe-west1');
  expect([isDetached, sent('GET') > 6]).toEqual([true, status === 503]);
});

it('cancels at once when Ctrl-C comes during a silent poll, and again if it was too early', async () => {
  let isCancelled = false;
  const { error, sent, isDetached } = await run((method, before, interrupt) => {
    if (method === 'POST') return STARTED;
    if (method === 'PUT') isCancelled = before > 0;
    if (method === 'PUT') return isCancelled ? [200, {}] : [400];
    return before ? inState(isCancelled ? 'CANCELLED' : 'QUEUED') : (interrupt(), SILENCE);
  }, 3_600_000);
  expect([error.name, sent('PUT'), isDetached]).toEqual(['AbortError', 2, false]);
});

it('cancels a job that was starting when Ctrl-C came', async () => {
  const { error, sent } = await run((method, _, interrupt) =>
    method === 'POST' ? (interrupt(), STARTED) : inState('CANCELLED'),
  );
  expect([error.name, sent('PUT')]).toEqual(['AbortError', 1]);
});

it('takes a job that ended before it could be cancelled as done', async () => {
  const { error } = await run((method, _, interrupt) =>
    method === 'POST' ? (interrupt(), STARTED) : method === 'PUT' ? [400] : inState('DONE'),
  );
  expect(error).toBeUndefined();
});

it('gives the command to cancel a job that it cannot reach', async () => {
  const { error, isDetached } = await run((method, _, interrupt) =>
    method === 'POST' ? (interrupt(), STARTED) : [503],
  );
  expect(error.message).toMatch(/^Cannot cancel the job j1[^]*gcloud dataflow jobs cancel j1 /);
  expect(isDetached).toBe(true);
});

it.each([
  [403, false],
  [503, true],
])('after a %i and then a 403, knows whether the job may have started', async (first, mayRun) => {
  const { error, isDetached } = await run((method, before) => [
    method === 'POST' && !before ? first : 403,
  ]);
  expect([isDetached, error.message.includes('may have started')]).toEqual([mayRun, mayRun]);
});

it('says that a job failed even if its messages cannot be read', async () => {
  const { error } = await run((method, before) =>
    method === 'POST' ? STARTED : before ? [403] : inState('FAILED'),
  );
  expect(error.message).toBe(
    'The job failed on Dataflow: it is failed.\nCannot read why: Status 403.',
  );
});

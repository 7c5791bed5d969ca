// Each test shows the stock worker's fault, applies one repair, and shows it gone. The repairs stay
// applied, so each fault is shown before its repair is first used.
import { setTimeout } from 'node:timers/promises';
import { beforeEach, expect, it, vi } from 'vitest';
import { freePort } from '@headrace/base';
import { scratch } from '@headrace/test-support';
import { doFn } from '../graph/do-fn';
import { countersIn } from '../sdk/counters';
import { Worker } from '../sdk/internals';
import { boot, connectWorker } from './boot';
import { readFlags } from './bundle-main';
import { mockRunner } from './mock-runner.test-util';
import { labelCounters } from './repairs/counter-labels';
import { resetCountersBetweenBundles } from './repairs/counter-reset';
import { untilRunnerHangsUp } from './repairs/hang-up';
import { answerEveryInstruction } from './repairs/instructions';
import { acceptLargeMessages } from './repairs/large-messages';
import { keepInputInOrder } from './repairs/ordered-input';
import { sendOutputOnce } from './repairs/send-once';
import { identifyWorker } from './repairs/worker-id';

beforeEach(() => {
  for (const level of ['log', 'debug', 'warn', 'error'] as const)
    vi.spyOn(console, level).mockImplementation(() => undefined);
});

async function connected(step?) {
  const runner = await mockRunner(step);
  const worker = new Worker('w', { controlUrl: runner.url });
  worker.controlChannel.on('error', () => undefined);
  return { ...runner, worker };
}
const outputOf = async (step, ...messages: unknown[][]) =>
  (await (await connected(step)).runBundle(...messages)).values;

it('sends each output once', async () => {
  const fanOut = (input) =>
    input.flatMap(function repeat(n) {
      return Array.from({ length: n }, function (_, i) {
        return String(i).padEnd(10000);
      });
    });
  expect((await outputOf(fanOut, [110])).length).toBeGreaterThan(110);
  sendOutputOnce();
  expect((await outputOf(fanOut, [110])).map(Number)).toEqual([...Array(110).keys()]);
});

it('finishes a bundle whose output the runner is not reading yet', async () => {
  const large = doFn('Large', () => ({ process: (n) => Array(n).fill('x'.repeat(1.1e6)) }));
  expect((await outputOf((input) => large(input, undefined), [60])).length).toBe(60);
});

it('takes an element of 5 MB', async () => {
  const large = 'x'.repeat(5e6);
  expect(await outputOf(undefined, [large])).toEqual([]);
  acceptLargeMessages();
  expect(await outputOf(undefined, [large])).toEqual([large]);
});

it('reads all of its input before the end marker', async () => {
  const slow = doFn('Slow', () => ({
    async *process(n) {
      yield await setTimeout(20, n);
    },
  }));
  const step = (input) => slow(input, undefined);
  // Not the first bundle, whose input is buffered while the stage is being set up.
  const second = async () => {
    const { runBundle } = await connected(step);
    await runBundle([]);
    return (await runBundle([1, 2, 3, 4, 5, 6], [7])).values;
  };
  expect(await second()).not.toEqual([1, 2, 3, 4, 5, 6, 7]);
  keepInputInOrder();
  expect(await second()).toEqual([1, 2, 3, 4, 5, 6, 7]);
});

it('fails the bundle with a DoFn’s error, and goes on to the next', async () => {
  const picky = doFn('Picky', () => ({
    process: (n) => {
      if (n === 2) throw new Error('Not two.');
      return [n];
    },
  }));
  const { runBundle } = await connected((input) => picky(input, undefined));
  expect((await runBundle([1, 2], [3])).response.error).toContain('Not two.');
  expect((await runBundle([4])).values).toEqual([4]);
});

const counting = doFn('Counting', (_, { count }) => ({ process: () => (count('rows', 1), []) }));
async function countersOfSecondBundle() {
  const { runBundle } = await connected((input) => counting(input, undefined));
  await runBundle([1, 2]);
  return (await runBundle([3])).response.response.processBundle.monitoringInfos.filter(
    ({ labels }) => labels.NAME,
  );
}

it('counts each bundle by itself', async () => {
  expect(countersIn(await countersOfSecondBundle())).toEqual({ rows: 3 });
  resetCountersBetweenBundles();
  expect(countersIn(await countersOfSecondBundle())).toEqual({ rows: 1 });
});

it('labels counters as runners need', async () => {
  expect((await countersOfSecondBundle())[0].labels).not.toHaveProperty('PTRANSFORM');
  labelCounters();
  expect((await countersOfSecondBundle())[0].labels).toEqual({
    NAME: 'rows',
    NAMESPACE: 'headrace',
    PTRANSFORM: expect.any(String),
  });
});

it('answers the instructions that runners send', async () => {
  const errors = async () => {
    const { ask } = await connected();
    const kinds = [
      'harnessMonitoringInfos',
      'monitoringInfos',
      'finalizeBundle',
      'register',
      'processBundleProgress',
      'processBundleSplit',
    ];
    const body = {
      instructionId: 'gone',
      monitoringInfoId: [],
      processBundleDescriptor: [],
      desiredSplits: {},
    };
    const replies = [];
    for (const kind of kinds) replies.push(await ask({ oneofKind: kind, [kind]: body }));
    return replies.filter(({ error }) => error).length;
  };
  expect(await errors()).toBe(6);
  answerEveryInstruction();
  expect(await errors()).toBe(0);
});

it('notices that the runner has hung up', async () => {
  const { worker, controls, until } = await connected();
  const [stock, repaired] = [
    worker.wait().then(() => 'stock'),
    untilRunnerHangsUp(worker).then(() => 'repaired'),
  ];
  (await until(() => controls.get('w'))).end();
  expect(await Promise.race([stock, repaired])).toBe('repaired');
});

it('says who asks for a stage', async () => {
  const asker = async () => {
    const { runBundle, askers } = await connected();
    await runBundle([]);
    return askers;
  };
  expect(await asker()).toEqual([undefined]);
  identifyWorker();
  expect(await asker()).toEqual(['w']);
});

it('gives up when the state stream breaks in mid-bundle', async () => {
  const sided = doFn('Sided', () => ({ process: () => [] }));
  const { worker, runBundle } = await connected((input) =>
    sided(input, undefined, { side: input }),
  );
  const ended = untilRunnerHangsUp(worker);
  runBundle([1]).catch(() => undefined);
  await expect(ended).rejects.toThrow('The runner’s state stream broke in mid-bundle.');
});

it('waits for a control endpoint that is late', async () => {
  const port = await freePort();
  const stock = untilRunnerHangsUp(new Worker('stock', { controlUrl: `127.0.0.1:${port}` }));
  const repaired = connectWorker('w', `127.0.0.1:${port}`);
  await expect(stock).rejects.toThrow('UNAVAILABLE');
  const { runBundle } = await mockRunner(undefined, [], port);
  (await repaired).controlChannel.on('error', () => undefined);
  expect((await runBundle([1])).values).toEqual([1]);
});

it('boots from the provision service, starts siblings, and fails when one does', async () => {
  const { url } = await mockRunner(undefined, ['sibling']);
  const program = `${scratch({ 'worker.js': `process.exit(process.argv.slice(2).join() === '--id=sibling,--control_endpoint=${url}' ? 7 : 1)` })}/worker.js`;
  await expect(boot(program, { id: 'first', provisionEndpoint: url })).rejects.toThrow(
    'A sibling worker ended with status 7.',
  );
});

it('reads flags in each form that runners use', () => {
  expect(
    readFlags(['--id=1', '--semi_persist_dir', '/x', '--bare', '--labels={"a":"b=c"}']),
  ).toEqual({ id: '1', semiPersistDir: '/x', bare: 'true', labels: '{"a":"b=c"}' });
});

import fc from 'fast-check';
import { beforeAll, expect, it, vi } from 'vitest';
import { buildGraph } from '../graph/build-graph';
import { doFn } from '../graph/do-fn';
import { create } from '../graph/primitives';
import { withWorkers } from '../sdk/environments';
import { Worker } from '../sdk/internals';
import { applyRepairs } from './boot';
import { mockRunner } from './mock-runner.test-util';

beforeAll(() => {
  vi.spyOn(console, 'debug').mockImplementation(() => undefined);
  applyRepairs();
});

let onElement: (element: number) => Promise<void>;

/** Like a reader or a join: it passes some things on at once, and others when its bundle ends. */
const tally = doFn('Tally', () => {
  const held = [];
  return {
    async *process(element: number) {
      await onElement(element);
      held.push(`held ${element}`);
      yield `sent ${element}`;
    },
    finish: () => held,
  };
});

async function connected() {
  const runner = await mockRunner((input) => tally(input, undefined));
  new Worker('w', { controlUrl: runner.url }).controlChannel.on('error', () => undefined);
  return runner;
}

function readIndexIn({ monitoringInfos }) {
  const { labels, payload, type } = monitoringInfos.find(
    ({ urn }) => urn === 'beam:metric:data_channel:read_index:v1',
  );
  expect([labels, type]).toEqual([{ PTRANSFORM: 'read' }, 'beam:metrics:sum_int64:v1']);
  return payload[0];
}

it('declares that it reports progress, and reports how far it has read', async () => {
  const graph = withWorkers(await buildGraph((root) => create('One', root, [1])), { image: 'i' });
  for (const { capabilities } of Object.values(graph.components.environments))
    expect(capabilities).toContain('beam:protocol:progress_reporting:v1');

  const { ask, runBundle, latestBundle } = await connected();
  const seen = [];
  onElement = async () => {
    const processBundleProgress = { instructionId: latestBundle() };
    const { response } = await ask({ oneofKind: 'processBundleProgress', processBundleProgress });
    seen.push(readIndexIn(response.processBundleProgress));
  };
  for (const elements of [[7, 8, 9], [7]])
    seen.push(readIndexIn((await runBundle(elements)).response.response.processBundle));
  expect(seen).toEqual([0, 1, 2, 3, 0, 1]);
});

it('gives each element once, wherever and however often its bundles are split', async () => {
  const { ask, runBundle, latestBundle } = await connected();
  let granted = 0;
  const wishes = fc.array(
    fc.record({
      at: fc.nat(11),
      fraction: fc.double({ min: 0, max: 1, noNaN: true }),
      estimate: fc.nat(20),
      // Not waited for, the request lands wherever the worker happens to be.
      isAwaited: fc.boolean(),
    }),
    { maxLength: 8 },
  );
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 12 }), wishes, async (length, planned) => {
      const all = [...Array(length).keys()];
      const outputs = [];
      for (let left = all; left.length;) {
        const answers = [];
        onElement = async (element) => {
          for (const { fraction, estimate, isAwaited } of planned.filter((w) => w.at === element)) {
            const read = {
              fractionOfRemainder: fraction,
              estimatedInputElements: BigInt(estimate),
              allowedSplitPoints: [],
            };
            const processBundleSplit = { instructionId: latestBundle(), desiredSplits: { read } };
            answers.push(ask({ oneofKind: 'processBundleSplit', processBundleSplit }));
            if (isAwaited) await answers.at(-1);
          }
        };
        const { values, response } = await runBundle(left.slice(0, 3), left.slice(3));
        const points = (await Promise.all(answers))
          .flatMap((answer) => answer.response.processBundleSplit.channelSplits)
          .map(({ firstResidualElement }) => Number(firstResidualElement));
        const kept = Math.min(left.length, ...points);
        expect(readIndexIn(response.response.processBundle)).toBe(kept);
        if (kept < left.length) granted++;
        outputs.push(...values);
        left = left.slice(kept);
      }
      expect(outputs.sort()).toEqual(all.flatMap((n) => [`held ${n}`, `sent ${n}`]).sort());
    }),
    { numRuns: 60 },
  );
  expect(granted).toBeGreaterThan(20);
});

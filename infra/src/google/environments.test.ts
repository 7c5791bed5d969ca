import { expect, it } from 'vitest';
import released from './released-stack.json';
import { synthesize } from './synth.test-util';

it('forgets a dataset and its tables where they are not deployed, and makes no account there', () => {
  const { stack } = synthesize(
    {
      'datasets/lab.json': { environments: [] },
      'tables/lab/t.json': [{ name: 'id', type: 'STRING' }],
      'pipelines/lab.json': { description: '', parameters: {}, environments: [] },
    },
    released.environments,
  );
  expect(JSON.stringify(stack.resource)).not.toMatch(/\blab\b/);
  expect(stack.removed).toEqual(
    [/^google_bigquery_table.table_lab_t_/, /^google_bigquery_dataset.dataset_lab_/].map(
      (from) => ({ from: expect.stringMatching(from), lifecycle: { destroy: false } }),
    ),
  );
});

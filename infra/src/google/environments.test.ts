import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readEnvironments } from '@headrace/catalog';
import { scratch, workspaceRoot } from '@headrace/test-support';
import { createApp } from '../app';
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

it('keeps the sales example out of prod, and in dev and the local stack', () => {
  const out = scratch();
  const environments = readEnvironments(`${workspaceRoot}/infra/environments.json`);
  createApp({ catalogFolder: `${workspaceRoot}/schemas`, environments }, out).synth();
  const resources = (name: string) =>
    JSON.stringify(JSON.parse(readFileSync(`${out}/stacks/${name}/cdk.tf.json`, 'utf8')).resource);
  expect(resources('prod')).not.toMatch(/sales|daily.revenue/);
  expect(resources('dev')).toMatch(/table_sales_orders.*pipeline-daily-revenue/);
  expect(resources('local')).toMatch(/table_sales_orders/);
});

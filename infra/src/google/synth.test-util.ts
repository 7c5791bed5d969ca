import { readFileSync } from 'node:fs';
import { readEnvironments } from '@headrace/catalog';
import { scratch } from '@headrace/test-support';
import { createApp, warningsOf } from '../app';
import type { JudgedView } from '../views/judged-views';

export interface Stack {
  resource: Record<string, Record<string, Record<string, unknown>>>;
}

/** An environments file with one entry, `prod`. */
export const environmentsWith = (settings: object = {}): object => ({
  githubRepository: 'acme/data',
  environments: {
    prod: {
      project: 'acme-prod',
      location: 'EU',
      region: 'europe-west1',
      bucketPrefix: 'acme',
      stateBucket: 'acme-state',
      ...settings,
    },
  },
});

/** For a stack that several tests only read. */
export function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

/** The stack of the first environment, as Terraform gets it. */
export function synthesize(
  catalog: Record<string, unknown>,
  environmentsFile: object,
  views?: JudgedView[],
): { stack: Stack; warnings: string[]; folder: string } {
  const folder = scratch({ 'e.json': environmentsFile });
  const environments = readEnvironments(`${folder}/e.json`);
  const app = createApp({ catalogFolder: scratch(catalog), environments, views }, `${folder}/out`);
  app.synth();
  const out = `${folder}/out/stacks/${environments[0].name}`;
  const text = readFileSync(`${out}/cdk.tf.json`, 'utf8');
  return {
    stack: JSON.parse(text, (key, value: unknown) => (key === '//' ? undefined : value)) as Stack,
    warnings: warningsOf(app),
    folder: out,
  };
}

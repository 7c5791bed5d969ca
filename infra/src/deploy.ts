// The `deploy` and `plan` targets. They take the environment and the base as flags or variables.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { runMain, UsageError } from '@headrace/base';
import {
  approvalsSince,
  projectFolder,
  readEnvironment,
  refusePlaceholders,
} from '@headrace/catalog';
import { createApp, sourcesFromEnvironment, warningsOf } from './app';
import { askedForSince } from './guard/asked-for';
import { guardedDeploy } from './guard/guarded-deploy';
import { STAND_DOWN } from './guard/stack-guard';

runMain(() => {
  const { values } = parseArgs({
    options: {
      env: { type: 'string' },
      base: { type: 'string' },
      'plan-only': { type: 'boolean' },
    },
  });
  const name = values.env ?? process.env['HEADRACE_ENV'];
  const base = values.base ?? (process.env['HEADRACE_BASE'] || undefined);
  if (!name) throw new UsageError('Name the environment: HEADRACE_ENV=dev npx nx deploy infra');
  const environment = name === 'local' ? undefined : refusePlaceholders(readEnvironment(name));

  const sources = sourcesFromEnvironment();
  const outdir = join(projectFolder(), 'infra/cdktf.out');
  const app = createApp({ ...sources, environments: environment ? [environment] : [] }, outdir);
  app.synth();
  for (const warning of warningsOf(app)) console.warn(`Warning: ${warning}`);
  // For this process alone: the stack that stays on disk must keep its guard.
  process.env[`TF_VAR_${STAND_DOWN}`] = 'true';
  guardedDeploy({
    folder: join(outdir, 'stacks', name),
    bucketPrefix: environment?.bucketPrefix ?? '',
    approvals: base
      ? [approvalsSince, askedForSince].flatMap((since) => since(base, sources.catalogFolder))
      : [],
    base,
    planOnly: values['plan-only'] ?? false,
  });
});

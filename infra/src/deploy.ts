// The `deploy` and `plan` targets. They take the environment and the base as flags or variables.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { printable, runMain, UsageError } from '@headrace/base';
import { approvalsSince, projectFolder } from '@headrace/catalog';
import { resolvePlace } from '@headrace/io';
import { createApp, judged, sourcesFromEnvironment, warningsOf } from './app';
import { askedForSince } from './guard/asked-for';
import { guardedDeploy } from './guard/guarded-deploy';
import { STAND_DOWN } from './guard/stack-guard';
import { tablesToDeploy } from './migrate/tables-to-deploy';
import { queriesOf } from './views/queries';

runMain(async () => {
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
  const { environment, cloud } = resolvePlace({
    env: name === 'local' ? undefined : name,
    bigqueryEndpoint: process.env['HEADRACE_BIGQUERY_ENDPOINT'] || undefined,
  });

  const sources = await judged(sourcesFromEnvironment());
  const { catalogFolder, catalog } = sources;
  const outdir = join(projectFolder(), 'infra/cdktf.out');
  const app = createApp({ ...sources, environments: environment ? [environment] : [] }, outdir);
  app.synth();
  for (const warning of warningsOf(app)) console.warn(`Warning: ${warning}`);
  // For this process alone: the stack that stays on disk must keep its guard.
  process.env[`TF_VAR_${STAND_DOWN}`] = 'true';
  await guardedDeploy({
    folder: join(outdir, 'stacks', name),
    bucketPrefix: environment?.bucketPrefix ?? '',
    approvals: base
      ? [approvalsSince, askedForSince].flatMap((since) => since(base, catalogFolder))
      : [],
    base,
    planOnly: values['plan-only'] ?? false,
    tables: environment ? tablesToDeploy({ catalog, catalogFolder, environment: name, base }) : [],
    queries: environment && (await queriesOf(catalog, environment)),
    viewColumns: new Map(sources.views.map(({ id, fields }) => [id, fields])),
    cloud,
    say: (text) => console.log(text.split('\n').map(printable).join('\n')),
  });
});

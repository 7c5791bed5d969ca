// `npm run test:system -- [--env NAME] [PIPELINE...]`. Vitest takes no flags of ours, so they become variables.
import { spawnSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { runMain } from '@headrace/base';

runMain(() => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { env: { type: 'string' } },
  });
  const env = {
    ...process.env,
    HEADRACE_TEST_ENV: values.env ?? '',
    HEADRACE_TEST_PIPELINES: positionals.join(' '),
  };
  process.exitCode =
    spawnSync('npx', ['vitest', 'run', 'e2e/src/system.test.ts'], { env, stdio: 'inherit' })
      .status ?? 1;
});

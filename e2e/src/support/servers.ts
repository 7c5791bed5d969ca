// A server takes seconds to start, so the files that one process runs all share it.
import { test } from 'vitest';
// eslint-disable-next-line @nx/enforce-module-boundaries -- A run starts its own, so runtime does not export it.
import { startJobServer } from '../../../libs/runtime/src/flink/job-server';
import { type Emulators, startEmulators } from './emulators';

/** The first start also installs. */
const START = 1_200_000;

const servers = test
  // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's needs from this pattern.
  .extend('emulators', { scope: 'worker' }, async ({}, { onCleanup }) => {
    const emulators = await startEmulators();
    onCleanup(() => emulators.stop());
    return emulators;
  })
  // eslint-disable-next-line no-empty-pattern
  .extend('flink', { scope: 'worker' }, async ({}, { onCleanup }) => {
    const server = await startJobServer(undefined);
    onCleanup(() => server.stop());
    return server;
  });

/** For a `describe`. What it gives is filled in before the first test. */
export function useEmulators(): Emulators {
  const filled = {} as Emulators;
  servers.beforeAll(({ emulators }) => void Object.assign(filled, emulators), START);
  return filled;
}

/** Likewise, the flags that send a run to Flink. */
export function useFlink(): string[] {
  const flags = ['--runner', 'flink'];
  servers.beforeAll(({ flink }) => void flags.push('--job-endpoint', flink.endpoint), START);
  return flags;
}

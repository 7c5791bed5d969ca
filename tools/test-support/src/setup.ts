import { configureGlobal } from 'fast-check';
import { afterAll, vi } from 'vitest';

// The next file runs in this same process.
afterAll(() => {
  vi.useRealTimers().unstubAllEnvs().unstubAllGlobals().restoreAllMocks();
});

// Property tests are seeded, so a failure repeats.
configureGlobal({ seed: 20_240_229 });

// A developer's own settings must not reach a test.
for (const name of Object.keys(process.env)) {
  if (name.startsWith('HEADRACE_') && !name.startsWith('HEADRACE_TEST_')) {
    Reflect.deleteProperty(process.env, name);
  }
}

// Nx sets this, and a program that a test starts would then colour what it prints.
delete process.env['FORCE_COLOR'];

// Only the system test on a real project reaches beyond this machine.
if (!process.env['HEADRACE_TEST_ENV']) {
  process.env['METADATA_SERVER_DETECTION'] = 'none';
  // Node would parse these certificates at each start.
  delete process.env['NODE_EXTRA_CA_CERTS'];
}

// A Java server lives for seconds here, and its optimising compiler would take half of them.
process.env['JAVA_TOOL_OPTIONS'] ??= '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';

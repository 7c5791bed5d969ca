import { configureGlobal } from 'fast-check';

// Property tests are seeded, so a failure repeats.
configureGlobal({ seed: 20_240_229 });

// A developer's own settings must not reach a test.
for (const name of Object.keys(process.env)) {
  if (name.startsWith('HEADRACE_') && !name.startsWith('HEADRACE_TEST_')) {
    Reflect.deleteProperty(process.env, name);
  }
}

// Google's clients must not look for a metadata server, except in the system test on a real project.
if (!process.env['HEADRACE_TEST_ENV']) process.env['METADATA_SERVER_DETECTION'] = 'none';

import { configureGlobal } from 'fast-check';

// Property tests are seeded, so a failure repeats.
configureGlobal({ seed: 20_240_229 });

// A developer's own settings must not reach a test.
for (const name of Object.keys(process.env)) {
  if (name.startsWith('HEADRACE_') && !name.startsWith('HEADRACE_TEST_')) {
    Reflect.deleteProperty(process.env, name);
  }
}

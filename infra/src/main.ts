// The entry point for `cdktf synth`, `diff` and `deploy`.
import { runMain } from '@headrace/base';
import { createApp, sourcesFromEnvironment } from './app';

runMain(() => createApp(sourcesFromEnvironment()).synth());

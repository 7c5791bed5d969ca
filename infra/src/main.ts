// The entry point for `cdktf synth`, `diff` and `deploy`.
import { runMain } from '@headrace/base';
import { createApp, judged, sourcesFromEnvironment } from './app';

runMain(async () => createApp(await judged(sourcesFromEnvironment())).synth());

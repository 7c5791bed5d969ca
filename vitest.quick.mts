// `npm run test:quick`. What a test imports tells whether it is quick, so a new test needs no entry here.
import { mergeConfig } from 'vitest/config';
import { configWithout } from './vitest.config.mts';

/** Their tests start the SQL analyser, a browser or a runner through the folder's own code. */
const SLOW_FOLDERS = [
  'libs/views',
  'libs/site',
  'libs/runtime/src/local',
  'libs/transforms/src/rows',
];

const SLOW_IMPORTS = [
  /from '(node:child_process|fast-check|@headrace\/runtime\/testing|.*duckdb.*|.*\.test-util)'/,
  /import {[^}]*\b(commit|fakeServer|git|headrace|lacks|repository)\b[^}]*} from '@headrace\/test-support'/,
];

const config = configWithout(
  (path, source) =>
    !/^(apps|libs)\//.test(path) ||
    SLOW_FOLDERS.some((folder) => path.startsWith(`${folder}/`)) ||
    SLOW_IMPORTS.some((pattern) => pattern.test(source)),
);

export default mergeConfig(config, { test: { maxWorkers: '100%' } });

import { expect, it } from 'vitest';
import { testPipeline } from '@headrace/runtime/testing';
import { scratch } from '@headrace/test-support';
import { trackFiles } from './track-files';

it.each([[[]], [[{ table: { id: 'd.t' }, write: 'replace' }]]])(
  'counts the size of the input, with the targets %j',
  async (targets) => {
    const workingFolder = scratch({ a: 'x'.repeat(2048), b: 'y'.repeat(1024) });
    const job = { workingFolder, cloud: {}, warehouse: { kind: 'duckdb', file: 'unused' } };
    const { files, counters } = await testPipeline((_, root) => ({
      files: trackFiles(root, job, '*', targets).files,
    }));
    expect([files.map(({ name }) => name).sort(), counters]).toEqual([
      ['a', 'b'],
      { input_kib: 3 },
    ]);
  },
);

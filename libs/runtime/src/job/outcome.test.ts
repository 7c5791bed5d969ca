import { mkdirSync, readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { UserError } from '@headrace/base';
import { scratch } from '@headrace/test-support';
import { concealFailure } from './failure-files';
import { committedReport, judgeFailure } from './outcome';
import { remoteFailure } from './remote-failure';
import { endCommit, writeReport } from './report';

const launchOn = (runner: string, kind = 'duckdb') => ({
  job: { id: 'r', staging: scratch({}), cloud: {}, warehouse: { kind } },
  settings: { runner },
});
const lost = () => new UserError('The job failed on Flink: a worker is gone.');

describe('a runner’s failure', () => {
  it.each(['local', 'flink', 'dataflow'])('is a warning on %s after the commit', async (runner) => {
    const launch = launchOn(runner);
    await endCommit(launch.job, []);
    expect(await judgeFailure(lost(), launch)).toBe(
      'The run is committed, so do not run it again. After the commit: The job failed on Flink: a worker is gone.',
    );
  });

  it('says that nothing changed only if no commit has begun or can begin', async () => {
    const launch = launchOn('flink', 'bigquery');
    await expect(judgeFailure(lost(), launch)).rejects.toThrow(/No table was changed\.$/);
    await expect(judgeFailure(lost(), { ...launch, isDetached: true })).rejects.toThrow(
      /may yet change its tables\.$/,
    );
    await writeReport(launch.job, {});
    await expect(judgeFailure(lost(), launch)).rejects.toThrow('The commit had begun');
    expect(launch.isDetached).toBe(true);
  });
});

it('a report that cannot be read leaves the counts unknown, and the run a success', async () => {
  const { job } = launchOn('dataflow');
  mkdirSync(`${job.staging}/report.json`);
  expect(await committedReport(job)).toMatchObject({
    input_records: NaN,
    warnings: [expect.stringContaining('The run is committed')],
  });
});

describe('a worker’s error', () => {
  it.each([new UserError('Row: "Ada"'), new TypeError('Cannot convert Ada')])(
    'reaches the user but not the runner: %s',
    async (error) => {
      const launch = launchOn('dataflow');
      const logged = (await concealFailure(error, launch.job)).stack;
      expect(logged).not.toContain('Ada');
      const failure = remoteFailure('Dataflow', ['it is failed.', `Error from harness: ${logged}`]);
      await expect(judgeFailure(failure, launch)).rejects.toThrow(error.message);
      expect(readdirSync(launch.job.staging)).toHaveLength(1);
    },
  );

  it('stays out of the log even where it cannot be saved', async () => {
    const staging = `${scratch({ file: '' })}/file`;
    const { message } = await concealFailure(new Error('Ada'), { staging, cloud: {} });
    expect(message).toMatch(/could not be saved either: Cannot write/);
    expect(message).not.toContain('Ada');
  });
});

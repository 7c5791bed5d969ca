import { expect, it } from 'vitest';
import { commit, git, repository } from '@headrace/test-support';
import { deliver } from './deliver';

const ALL = ['b-pipeline', 'infra', 'a-pipeline'];
const EVERYTHING = ['infra', 'a-pipeline', 'b-pipeline'];

/** A real repository in which each project is one file, so that "affected" is a plain diff. */
function setUp(absent?: string) {
  const cwd = repository(Object.fromEntries(ALL.map((project) => [project, 'first'])));
  const state = { record: { unfinished: [] } };
  async function deploy(failing?: string, isRerun = false) {
    const outcome = { deployed: [], base: undefined, said: '' };
    await deliver({
      cwd,
      environment: 'dev',
      isRerun,
      records: {
        read: async () => state.record,
        write: async (record) => void (state.record = record),
      },
      say: (message) => (outcome.said += message),
      whyAbsent: (project) => (project === absent ? `${project} is elsewhere.` : undefined),
      nx: {
        deployable: (base) =>
          ALL.filter(
            (project) => !base || git(cwd, 'diff', '--name-only', base, 'HEAD').includes(project),
          ),
        run(project, _, env) {
          if (project === failing) throw new Error('It failed.');
          outcome.deployed.push(project);
          outcome.base = env.HEADRACE_BASE;
        },
      },
    });
    return outcome;
  }
  return { cwd, state, deploy };
}

it('deploys everything the first time, tables first, and then only what changed', async () => {
  const { cwd, deploy } = setUp();
  expect(await deploy()).toEqual({
    deployed: EVERYTHING,
    base: '',
    said: expect.stringContaining('no deploy has succeeded'),
  });
  commit(cwd, { 'b-pipeline': 'second' });
  expect((await deploy()).deployed).toEqual(['b-pipeline']);
  expect(await deploy()).toMatchObject({
    deployed: [],
    said: expect.stringContaining('Deploying nothing'),
  });
});

it('after a failure, spans every change since the last success, with their approvals', async () => {
  const { cwd, deploy } = setUp();
  await deploy();
  const deployed = git(cwd, 'rev-parse', 'HEAD');
  commit(cwd, { infra: 'second' });
  await expect(deploy('infra')).rejects.toThrow('It failed.');
  commit(cwd, { 'a-pipeline': 'second' });
  expect(await deploy()).toMatchObject({ deployed: ['infra', 'a-pipeline'], base: deployed });
});

it('undoes a half-done deploy that was then reverted', async () => {
  const { cwd, deploy } = setUp();
  await deploy();
  commit(cwd, { 'a-pipeline': 'second', 'b-pipeline': 'second' });
  await expect(deploy('b-pipeline')).rejects.toThrow();
  git(cwd, 'revert', '--no-edit', 'HEAD');
  expect((await deploy()).deployed).toEqual(['a-pipeline', 'b-pipeline']);
});

it('deploys everything after a force-push, and says why', async () => {
  const { cwd, state, deploy } = setUp();
  const first = git(cwd, 'rev-parse', 'HEAD');
  commit(cwd, { infra: 'second' });
  await deploy();
  git(cwd, 'reset', '--hard', first);

  expect(await deploy()).toEqual({
    deployed: EVERYTHING,
    base: first,
    said: expect.stringContaining('force-push'),
  });

  // In a fresh clone the old commit is not there at all.
  state.record = { commit: 'f'.repeat(40), unfinished: [] };
  expect(await deploy()).toMatchObject({ deployed: EVERYTHING, base: '' });
});

it('does not roll back when an old run is started again', async () => {
  const { cwd, deploy } = setUp();
  commit(cwd, { infra: 'second' });
  await deploy();
  git(cwd, 'switch', '--detach', 'HEAD~');
  expect(await deploy(undefined, true)).toMatchObject({
    deployed: [],
    said: expect.stringContaining('already runs a newer commit'),
  });
});

it('skips a pipeline that is not in the environment, and says so', async () => {
  expect(await setUp('a-pipeline').deploy()).toMatchObject({
    deployed: ['infra', 'b-pipeline'],
    said: expect.stringMatching(/^Skipped: a-pipeline is elsewhere.Deploying infra, b-pipeline to/),
  });
});

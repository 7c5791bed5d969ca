import { expect, it } from 'vitest';
import { commit, git, repository } from '@headrace/test-support';
import { systemTest } from './system-test';

const ALL = ['infra', 'a', 'b'];

it('tests what has changed since the last pass, and a failed pipeline until it passes', async () => {
  const cwd = repository(Object.fromEntries(ALL.map((project) => [project, 'first'])));
  let record = { unfinished: [] };
  const absent = [];
  const said = [];
  async function tested(fails = false) {
    let pipelines = [];
    await systemTest({
      cwd,
      say: (message) => said.push(message),
      whyAbsent: (name) => (absent.includes(name) ? 'It is elsewhere.' : undefined),
      records: { read: async () => record, write: async (next) => void (record = next) },
      nx: {
        deployable: (base) =>
          base ? git(cwd, 'diff', '--name-only', base, 'HEAD').split('\n') : ALL,
      },
      test(names) {
        if (fails) throw new Error('It failed.');
        pipelines = names;
      },
    });
    return pipelines;
  }

  expect(await tested()).toEqual(['a', 'b']);
  commit(cwd, { infra: 'second' });
  expect(await tested()).toEqual([]);
  commit(cwd, { a: 'broken' });
  await expect(tested(true)).rejects.toThrow('It failed.');
  commit(cwd, { docs: 'unrelated' });
  expect(await tested()).toEqual(['a']);
  expect(await tested()).toEqual([]);
  record = { commit: 'f'.repeat(40), unfinished: [] };
  expect(await tested()).toEqual(['a', 'b']);
  record = { unfinished: [] };
  absent.push('a');
  expect([await tested(), said.at(-1)]).toEqual([['b'], 'Skipped: It is elsewhere.']);
});

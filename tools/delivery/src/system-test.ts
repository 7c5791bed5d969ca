import type { RecordStore } from './deploy-record';
import { askGit, isAncestor } from './git';
import type { Nx } from './nx';
import { presentAmong, type WhyAbsent } from './present';

interface SystemTest {
  cwd: string;
  /** The last commit that passed. */
  records: RecordStore;
  nx: Pick<Nx, 'deployable'>;
  whyAbsent: WhyAbsent;
  test(pipelines: string[]): void;
  say(message: string): void;
}

/** Tests each pipeline that has changed since the last pass, so a later merge cannot carry a failure on. */
export async function systemTest(run: SystemTest): Promise<void> {
  const { cwd, records } = run;
  const { commit, unfinished } = await records.read();
  const base = commit && isAncestor(cwd, commit, 'HEAD') ? commit : undefined;
  const wanted = new Set([...run.nx.deployable(base), ...unfinished]);
  const changed = run.nx.deployable().filter((name) => name !== 'infra' && wanted.has(name));
  const pipelines = presentAmong(changed, run);
  if (pipelines.length === 0)
    return run.say('Skipped the system test: no pipeline here has changed since it last passed.');
  await records.write({ commit, unfinished: pipelines });
  run.test(pipelines);
  await records.write({ commit: askGit(cwd, 'rev-parse', 'HEAD'), unfinished: [] });
}

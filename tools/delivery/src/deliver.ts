import type { DeployRecord, RecordStore } from './deploy-record';
import { askGit, isAncestor } from './git';
import type { Nx } from './nx';
import { presentAmong, type WhyAbsent } from './present';

interface Delivery {
  cwd: string;
  environment: string;
  records: RecordStore;
  nx: Nx;
  whyAbsent: WhyAbsent;
  say(message: string): void;
  /** Whether an earlier run was started again. Git cannot tell that from a force-push back in time. */
  isRerun: boolean;
  /** Approvals added after this commit count. Left out, it is the last deployed one. */
  approvalsBase?: string;
}

/** The last deployed commit, if this clone shares any history with it. */
export function knownBase(cwd: string, { commit }: DeployRecord): string | undefined {
  return commit && askGit(cwd, 'merge-base', '--end-of-options', commit, 'HEAD');
}

function choose(
  { cwd, nx }: Delivery,
  { commit, unfinished }: DeployRecord,
): { projects: string[]; why: string } {
  const all = nx.deployable();
  if (!commit)
    return {
      projects: all,
      why: 'no deploy has succeeded here yet, so everything counts as changed',
    };
  if (!isAncestor(cwd, commit, 'HEAD')) {
    const why = `the last deployed commit, ${commit}, is not in this history (a force-push, or a shallow clone), so everything counts as changed`;
    return { projects: all, why };
  }
  // A change that was half deployed and then reverted leaves no trace in the diff.
  const wanted = new Set([...nx.deployable(commit), ...unfinished]);
  const retried = unfinished.length
    ? `, with what a failed deploy left unfinished (${unfinished.join(', ')})`
    : '';
  return {
    projects: all.filter((project) => wanted.has(project)),
    why: `that is what changed since ${commit}${retried}`,
  };
}

/** Deploys what differs between HEAD and an environment, tables first. */
export async function deliver(delivery: Delivery): Promise<void> {
  const { cwd, environment, records, nx, say } = delivery;
  const record = await records.read();
  const head = askGit(cwd, 'rev-parse', 'HEAD')!;
  const { commit } = record;
  if (delivery.isRerun && commit && commit !== head && isAncestor(cwd, head, commit)) {
    return say(
      `Skipped ${environment}: it already runs a newer commit, ${commit}. To deploy main as it is now, start the workflow by hand.`,
    );
  }

  const { projects, why } = choose(delivery, record);
  const ordered = presentAmong(projects, delivery).toSorted(
    (a, b) => Number(b === 'infra') - Number(a === 'infra') || a.localeCompare(b),
  );
  say(`Deploying ${ordered.join(', ') || 'nothing'} to ${environment}: ${why}.`);
  await records.write({ commit, unfinished: ordered });
  const env = {
    HEADRACE_ENV: environment,
    HEADRACE_BASE: delivery.approvalsBase ?? knownBase(cwd, record) ?? '',
  };
  for (const project of ordered) nx.run(project, 'deploy', env);
  await records.write({ commit: head, unfinished: [] });
}

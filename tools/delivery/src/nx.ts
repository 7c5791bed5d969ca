import { execFileSync, spawnSync } from 'node:child_process';
import { UserError } from '@headrace/base';

/** What delivery needs of Nx. */
export interface Nx {
  /** The projects with a deploy target: all of them, or those affected since `base`. */
  deployable(base?: string): string[];
  run(project: string, target: string, env: Record<string, string>): void;
}

export function mustRun([program, ...args]: string[], env: Record<string, string> = {}): void {
  const { status } = spawnSync(program!, args, {
    stdio: 'inherit',
    env: { ...process.env, ...env },
  });
  if (status !== 0)
    throw new UserError(`\`${program} ${args.join(' ')}\` failed. Its own message is above.`);
}

export const nx: Nx = {
  deployable(base) {
    const affected = base ? ['--affected', `--base=${base}`, '--head=HEAD'] : [];
    const args = ['nx', 'show', 'projects', '--with-target=deploy', '--json', ...affected];
    return JSON.parse(execFileSync('npx', args, { encoding: 'utf8' })) as string[];
  },
  run: (project, target, env) => mustRun(['npx', 'nx', 'run', `${project}:${target}`], env),
};

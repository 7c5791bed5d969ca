import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';

/** Real Terraform, which looks for no newer version. */
export const runTerraform = (cwd: string, ...args: string[]) =>
  spawnSync('terraform', args, {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, CHECKPOINT_DISABLE: '1', TF_CLI_ARGS: '-no-color' },
  });

/** The output of a command that must succeed. */
export function terraform(cwd: string, ...args: string[]): string {
  const { status, stdout, stderr } = runTerraform(cwd, ...args);
  expect(status, stderr).toBe(0);
  return stdout;
}

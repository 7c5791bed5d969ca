import { spawnSync } from 'node:child_process';
import { UserError } from '@headrace/base';

/** Runs Terraform in the stack's folder. With `capture`, it returns the output instead of showing it. */
export type Terraform = (args: string[], capture?: boolean) => string;

export function terraformIn(folder: string): Terraform {
  return (args, capture) => {
    const { status, stdout, error } = spawnSync(
      process.env['TERRAFORM_BINARY_NAME'] ?? 'terraform',
      args,
      {
        cwd: folder,
        encoding: 'utf8',
        stdio: ['ignore', capture ? 'pipe' : 'inherit', 'inherit'],
        maxBuffer: Infinity,
      },
    );
    if (error)
      throw new UserError(`Cannot run Terraform: ${error.message}. Install version 1.7 or later.`);
    if (status !== 0) throw new UserError(`terraform ${args[0]} failed. Its own message is above.`);
    return stdout;
  };
}

import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '@headrace/base';
import { type Approval, changeAsText, entriesToPaste } from '@headrace/catalog';
import { judgePlan } from './judge-plan';
import { resourceChanges } from './plan';

/** Runs Terraform in the stack's folder. With `capture`, it returns the output instead of showing it. */
export type Terraform = (args: string[], capture?: boolean) => string;

function terraformIn(folder: string): Terraform {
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

interface Deploy {
  folder: string;
  bucketPrefix: string;
  approvals: Approval[];
  /** Where the approvals come from, for the message. */
  base: string | undefined;
  planOnly: boolean;
}

/** Plans, guards the saved plan, and applies that same plan. */
export function guardedDeploy(
  deploy: Deploy,
  terraform: Terraform = terraformIn(deploy.folder),
): void {
  const { folder, approvals, base, planOnly } = deploy;
  const planFile = 'guarded.tfplan';
  try {
    terraform(['init', '-input=false']);
    terraform(['validate']);
    // The identity for pull requests cannot write a lock.
    terraform(['plan', '-input=false', `-lock=${!planOnly}`, `-out=${planFile}`]);
    const blocked = judgePlan(
      resourceChanges(terraform(['show', '-json', planFile], true)),
      approvals,
      deploy,
    );
    if (blocked.length === 0) {
      if (!planOnly) terraform(['apply', '-input=false', planFile]);
      return;
    }
    const entries = entriesToPaste(blocked.filter(({ isRestorable }) => !isRestorable));
    throw new UserError(
      [
        'The plan would lose data or a setting, so nothing was applied. If no file asks for this, the live resource has drifted, or two merged changes must be deployed one at a time.',
        ...blocked.map(changeAsText),
        ...(entries.length
          ? [`If this is intended, add to schemas/approvals.json:\n  ${entries.join(',\n  ')}`]
          : []),
        base
          ? `Approvals added since ${base} count.`
          : 'No approval counts without a base. Set HEADRACE_BASE to the commit that was deployed last.',
      ].join('\n\n'),
    );
  } finally {
    rmSync(join(folder, planFile), { force: true });
  }
}

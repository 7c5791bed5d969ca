// Makes plain `terraform apply` refuse an unapproved column drop, and a migration that it cannot run.
// The stack keeps its columns in an output, reads that back from its own state, and compares it with
// the files in a precondition.
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TerraformOutput, TerraformResource, type TerraformStack } from 'cdktf';
import { addCustomSynthesis } from 'cdktf/lib/synthesize/synthesizer';
import { type CatalogContents, shortHash, type View } from '@headrace/catalog';
import { literal } from '../terraform/literal';
import { columnRecord } from './column-record';
import { declaredMoves } from './declared-moves';
import { GUARD_LOCALS, kindRefusal, migrationRefusal, REFUSAL } from './stack-guard-rules';

/** `nx deploy infra` sets this variable. It knows the live tables and git's history, so it judges better. */
export const STAND_DOWN = 'plan_is_guarded';
const RECORD = 'column_record';

/** Where the stack's own state lies. */
export type StateLocation = { path: string } | { bucket: string; prefix: string };

interface StackGuard extends Pick<CatalogContents, 'tables' | 'approvals'> {
  state: StateLocation;
  /** The tables that may leave the stack. Left out, any may, as no data goes with them. */
  forgotten?: string[];
  /** The views that the stack has in BigQuery. */
  deployedViews?: readonly View[];
  /** The views that may leave the stack. */
  deleted?: string[];
  /** Whether the stack's own resources carry out a `was`. */
  migrates?: boolean;
  /** Every table, or what it depends on. They wait for the guard, so `-target` cannot pass it by. */
  guarded: Iterable<TerraformResource>;
}

function ownState(state: StateLocation): object {
  // On Cloud Storage, `terraform init` has written an empty state.
  if ('bucket' in state) return { count: 1, backend: 'gcs', config: state };
  // A local one is missing at first, and then an empty file while it is locked.
  const path = `base64decode("${Buffer.from(state.path).toString('base64')}")`;
  return {
    count: `\${try(file(${path}), "") == "" ? 0 : 1}`,
    backend: 'local',
    config: { path: literal(state.path) },
  };
}

/**
 * Terraform reads a file far faster than it parses a long string. Its hash is in the name, so that a
 * saved plan cannot be applied with the columns of a later synth.
 */
function writeBeside(stack: TerraformStack, text: string): string {
  const name = `columns-${shortHash(text)}.json`;
  addCustomSynthesis(stack, {
    onSynthesize({ outdir, manifest }) {
      const folder = join(outdir, manifest.forStack(stack).workingDirectory);
      for (const old of readdirSync(folder).filter((each) => /^columns-\w+\.json$/.test(each)))
        rmSync(join(folder, old));
      writeFileSync(join(folder, name), text);
    },
  });
  return name;
}

const asSet = (ids: readonly string[]): object => Object.fromEntries(ids.map((id) => [id, true]));

export function addStackGuard(stack: TerraformStack, options: StackGuard): void {
  const { tables, approvals, state, forgotten, migrates = false, guarded } = options;
  const { deployedViews = [], deleted = [] } = options;
  const record = {
    ...columnRecord(tables, approvals),
    forgotten: asSet(forgotten ?? []),
    keeps_tables: forgotten !== undefined,
    views: asSet(deployedViews.map(({ id }) => id)),
    deleted: asSet(deleted),
  };
  // Without the moves: to take out a `was` that has done its work is no change.
  const version = shortHash(JSON.stringify(record));
  const files = JSON.stringify({ ...record, migrates, moves: declaredMoves(tables) });

  stack.addOverride(`variable.${STAND_DOWN}`, { type: 'bool', default: false });
  stack.addOverride('data.terraform_remote_state.own', ownState(state));
  stack.addOverride('locals', {
    guard_files: `\${jsondecode(file("${writeBeside(stack, files)}"))}`,
    guard_last_json: `\${try(coalesce(data.terraform_remote_state.own[0].outputs.${RECORD}), "{}")}`,
    ...GUARD_LOCALS,
  });

  const guard = new TerraformResource(stack, 'column_guard', {
    terraformResourceType: 'terraform_data',
  });
  guard.addOverride('input', version);
  const refuse = (found: string, message: string): object => ({
    condition: `\${var.${STAND_DOWN} || length(local.${found}) == 0}`,
    error_message: message,
  });
  guard.addOverride('lifecycle.precondition', [
    refuse('guard_refused', REFUSAL),
    ...(migrates ? [] : [refuse('guard_pending', migrationRefusal(stack.node.id))]),
    refuse('guard_rekinded', kindRefusal(stack.node.id)),
  ]);
  const address = `terraform_data.${guard.friendlyUniqueId}`;
  for (const resource of guarded) resource.dependsOn = [...(resource.dependsOn ?? []), address];

  // Written as soon as the guard has passed, so it holds the columns that a failed apply did add.
  // `-refresh-only` changes no resource and ignores preconditions, so there the old record stays.
  new TerraformOutput(stack, RECORD, {
    value: `\${try(${address}.output, "") == "${version}" ? local.guard_next_json : local.guard_last_json}`,
    description: 'The columns of the last deploy, for the guard of the next.',
    // It is no secret, but would fill every plan.
    sensitive: true,
  });
}

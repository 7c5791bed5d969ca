// The provider can neither import a view's authorisation nor create one that exists. So the deploy
// enters it in the state, as an import would. The next plan reads the dataset, and keeps the entry if
// the authorisation is there, or plans to create it if not. No reader is locked out meanwhile.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Terraform } from '../terraform/run';
import { AUTHORISATION, authorisedView, isView, type ResourceChange, tableIdIn } from './plan';

const STATE_FILE = 'adopting.tfstate';

/** Those that the plan creates for a view that exists already. */
export function perhapsLive(plan: readonly ResourceChange[]): ResourceChange[] {
  const existing = new Set(
    plan.flatMap(({ change: { before } }) => (isView(before) ? tableIdIn(before!) : [])),
  );
  return plan.filter(
    ({ type, change: { before, after } }) =>
      type === AUTHORISATION && !before && existing.has(authorisedView(after!)),
  );
}

function stateEntry(resource: ResourceChange): object {
  const values = resource.change.after!;
  const id = `projects/${values.project}/datasets/${values.dataset_id}`;
  return {
    mode: 'managed',
    type: AUTHORISATION,
    name: resource.address.slice(AUTHORISATION.length + 1),
    provider: 'provider["registry.terraform.io/hashicorp/google"]',
    instances: [{ schema_version: 0, attributes: { ...values, id } }],
  };
}

/** Terraform refuses the push if another deploy has written the state since the pull. */
export function adoptAuthorisations(
  terraform: Terraform,
  folder: string,
  authorisations: readonly ResourceChange[],
): void {
  const state = JSON.parse(terraform(['state', 'pull'], true)) as {
    serial: number;
    resources: { type: string; name: string }[];
  };
  // One that was revoked by hand is in the state still.
  const known = new Set(state.resources.map(({ type, name }) => `${type}.${name}`));
  const entries = authorisations.filter(({ address }) => !known.has(address)).map(stateEntry);
  const resources = [...state.resources, ...entries];
  const path = join(folder, STATE_FILE);
  try {
    writeFileSync(path, JSON.stringify({ ...state, serial: state.serial + 1, resources }));
    terraform(['state', 'push', STATE_FILE]);
  } finally {
    rmSync(path, { force: true });
  }
}

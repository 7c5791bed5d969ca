// Terraform compares the files with what is live, so a plan shows drift that no diff of files can.
import {
  type Approval,
  approve,
  type Change,
  changeOf,
  type Environment,
  isBlocking,
} from '@headrace/catalog';
import { bucketChanges } from './bucket-changes';
import { datasetChanges } from './dataset-changes';
import { importChanges } from './import-changes';
import { type ResourceChange, tableIdIn, type Values } from './plan';
import { type GuardedChange, restorable } from './restore';
import { tableChanges } from './table-changes';
import { revocation, viewChanges, type ViewColumns } from './view-changes';

type Kind = 'table' | 'dataset' | 'bucket' | 'repository';

const HOLDERS_OF_DATA: Record<string, Kind> = {
  google_bigquery_table: 'table',
  google_bigquery_dataset: 'dataset',
  google_storage_bucket: 'bucket',
  google_artifact_registry_repository: 'repository',
};

// A plan does not show the tables that Terraform has forgotten, so no dataset counts as empty.
const DATASETS_STAY =
  'BigQuery will not delete a dataset that has tables, so the apply would fail half-way. Add a dataset under a new name and copy the tables over. If this one is empty, delete it by hand and deploy again.';

const PROTECTED =
  'The table has deletion protection, so the apply would fail half-way. Set "deletionProtection": false and deploy that first.';

function nameOf(kind: Kind, values: Values, bucketPrefix: string): string {
  if (kind === 'table') return tableIdIn(values);
  if (kind === 'dataset') return values.dataset_id!;
  const name = values.name!;
  return name.startsWith(`${bucketPrefix}-`) ? name.slice(bucketPrefix.length + 1) : name;
}

function judgeReplacement(
  kind: Kind,
  name: string,
  { change }: ResourceChange,
  known: Change[],
): Change[] {
  const paths = (change.replace_paths ?? []).map(([key]) => String(key));
  const has = (key: string): boolean => paths.includes(key);
  const changes = [...known];
  const explained = known.some(({ effect }) => effect === 'replaces-table')
    ? ['schema', 'time_partitioning', 'range_partitioning']
    : [];
  if (known.some(({ rule }) => rule === 'storage-changed'))
    explained.push('encryption_configuration');
  if (known.some(({ rule }) => rule === 'kind-changed'))
    explained.push('external_data_configuration', 'materialized_view');
  if (has('location') && (kind === 'dataset' || kind === 'bucket')) {
    const message = `The location changes from ${change.before!.location} to ${change.after!.location}.`;
    changes.push(
      kind === 'bucket'
        ? changeOf(name, { rule: 'bucket-relocated', message })
        : restorable(
            changeOf(name, { rule: 'blocked-by-guard', message: `${message} ${DATASETS_STAY}` }),
            'location',
            change.before!.location,
          ),
    );
    explained.push('location');
  }
  if (has('retention_policy')) {
    changes.push(
      changeOf(name, {
        rule: 'retention-unlocked',
        message: 'The retention policy is no longer locked.',
      }),
    );
    explained.push('retention_policy');
  }
  const others = paths.filter((path) => !explained.includes(path));
  if (others.length || explained.length === 0) {
    const message = `The plan replaces the ${kind}${others.length ? ` because of ${others.join(', ')}` : ''}.`;
    changes.push(changeOf(name, { rule: 'replaced-in-plan', message }));
  }
  if (change.before!.deletion_protection) {
    changes.push(changeOf(name, { rule: 'blocked-by-guard', message: PROTECTED }));
  }
  return changes;
}

interface Known extends Pick<Environment, 'bucketPrefix'> {
  viewColumns?: ViewColumns;
}

function judge(resource: ResourceChange, { bucketPrefix, viewColumns }: Known): Change[] {
  const kind = HOLDERS_OF_DATA[resource.type];
  const { actions, before, after } = resource.change;
  const deletes = actions.includes('delete');
  if (!kind || !before || (!deletes && !actions.includes('update'))) return [];
  const name = nameOf(kind, before, bucketPrefix);
  const ofImport = kind === 'table' || kind === 'dataset' ? importChanges(name, resource) : [];
  if (ofImport.length) return ofImport;
  const ofView = kind === 'table' && viewChanges(name, resource, viewColumns);
  if (ofView) return ofView;

  if (!after) {
    const entry = JSON.stringify({ table: name, rule: `${kind}-removed`, reason: '...' });
    const forget =
      kind === 'repository'
        ? ''
        : ` To have Terraform forget it instead, keep ${entry} in schemas/approvals.json. It does not count while its reason is the placeholder.`;
    return [
      changeOf(name, {
        rule: 'blocked-by-guard',
        message: `The plan destroys the ${kind}.${forget}`,
      }),
    ];
  }
  if (kind === 'bucket' && !deletes) return bucketChanges(name, before, after);
  if (kind === 'dataset' && !deletes) return datasetChanges(name, before, after);
  const changes = kind === 'table' ? tableChanges(name, resource) : [];
  return deletes ? judgeReplacement(kind, name, resource, changes) : changes;
}

/** The changes in a plan that would lose data or expose it, and that no approval covers. */
export function judgePlan(
  resources: readonly ResourceChange[],
  approvals: readonly Approval[],
  known: Known,
): GuardedChange[] {
  return resources.flatMap((resource) => {
    const changes = [...judge(resource, known), ...revocation(resource, resources)];
    const blocked = approve<GuardedChange>(changes, approvals).filter(isBlocking);
    // Restoring the setting may end the replacement, and then the protection is in nobody's way.
    const isCurable = blocked.some((each) => each.isRestorable && each.effect === 'replaces-table');
    return isCurable ? blocked.filter(({ message }) => message !== PROTECTED) : blocked;
  });
}

// What the caller needs to run a job. Deploying takes more, and is the workflows' job.
import { listOf } from '@headrace/base';
import { bucketName } from '@headrace/catalog';
import { type Api, path, ReadFailure } from '../live/google-reader';
import { type Check, failed, type Fix, passed, shell, unchecked } from './check';
import { accountOf } from './pipelines';
import { checkEach, grantOnBucket, grantOnProject, notChecked, type Visit } from './visit';

interface Right {
  subject: string;
  /** Completes "You can". */
  purpose: string;
  api: Api;
  resource: string;
  permissions: string[];
  grant: Fix;
}

const named = (prefix: string, ...verbs: string[]): string[] =>
  verbs.map((verb) => `${prefix}.${verb}`);

function rightsOnProject(visit: Visit): Right[] {
  const { project } = visit.environment;
  const right = (purpose: string, role: string, permissions: string[]): Right => ({
    subject: project,
    purpose,
    api: 'cloudresourcemanager',
    resource: path`/v1/projects/${project}`,
    permissions,
    grant: grantOnProject(visit, role),
  });
  return [
    right('start, follow and cancel Dataflow jobs', 'roles/dataflow.developer', [
      ...named('dataflow.jobs', 'create', 'get', 'list', 'cancel'),
      'dataflow.messages.list',
    ]),
    right('run BigQuery jobs', 'roles/bigquery.jobUser', ['bigquery.jobs.create']),
  ];
}

function rightsOnBuckets({ environment, catalog, member }: Visit): Right[] {
  const right = (bucket: string, purpose: string, role: string, verbs: string[]): Right => {
    const name = bucketName(environment, bucket);
    return {
      subject: `gs://${name}`,
      purpose,
      api: 'storage',
      resource: path`/storage/v1/b/${name}`,
      permissions: named('storage.objects', ...verbs),
      grant: grantOnBucket({ member }, role, name),
    };
  };
  const read = new Set(['templates', ...catalog.pipelines.flatMap(({ reads }) => reads.buckets)]);
  read.delete('staging');
  return [
    right('staging', 'stage a job and clear up after it', 'roles/storage.objectUser', [
      'create',
      'get',
      'list',
      'delete',
    ]),
    ...[...read].map((bucket) =>
      right(bucket, 'read objects', 'roles/storage.objectViewer', ['get', 'list']),
    ),
  ];
}

function rightsOnAccounts(visit: Visit): Right[] {
  return visit.catalog.pipelines.map(({ name }) => {
    const [email, resource] = accountOf(visit, name);
    return {
      subject: name,
      purpose: 'act as the pipeline’s account',
      api: 'iam',
      resource,
      permissions: ['iam.serviceAccounts.actAs'],
      grant: {
        command: shell`gcloud iam service-accounts add-iam-policy-binding ${email} --project ${visit.environment.project} --member ${visit.member} --role roles/iam.serviceAccountUser`,
      },
    };
  });
}

async function checkRight(
  visit: Visit,
  { subject, purpose, api, resource, permissions, grant }: Right,
): Promise<Check> {
  try {
    const lacking = await visit.google.lacking(api, resource, permissions);
    if (lacking.length === 0) return passed(subject, `You can ${purpose}.`);
    return failed(subject, `To ${purpose}, you lack ${listOf(lacking)}.`, grant);
  } catch (error) {
    // Another section fails for what is missing.
    const isMissing = error instanceof ReadFailure && error.status === 404;
    return isMissing ? unchecked(subject, 'Not deployed yet.') : notChecked(visit, subject, error);
  }
}

export const checkPermissions = (visit: Visit): Promise<Check[]> =>
  checkEach(
    [...rightsOnProject(visit), ...rightsOnBuckets(visit), ...rightsOnAccounts(visit)],
    async (right) => [await checkRight(visit, right)],
  );

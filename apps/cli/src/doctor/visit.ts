import pMap from 'p-map';
import { shorten } from '@headrace/base';
import type { CatalogContents, Environment } from '@headrace/catalog';
import { type GoogleReader, ReadFailure, READS_AT_ONCE } from '../live/google-reader';
import { type Check, crashed, type Fix, shell, unchecked } from './check';

/** What all checks of one environment share. */
export interface Visit {
  environment: Environment;
  catalog: CatalogContents;
  google: GoogleReader;
  /** The caller, as a member of an IAM policy. */
  member: string;
}

/** What a read needs, a role that has it, and the bucket on which that is enough. */
export type Need = [permission: string, role: string, bucket?: string];

export const SIGN_IN: Fix = { command: 'gcloud auth application-default login' };

export const deploy = ({ environment }: Visit, target = 'infra'): Fix => ({
  command: shell`HEADRACE_ENV=${environment.name} npx nx deploy ${target}`,
});

export const grantOnProject = (
  { environment, member }: Visit,
  role: string,
  project = environment.project,
): Fix => ({
  command: shell`gcloud projects add-iam-policy-binding ${project} --member ${member} --role ${role} --condition None`,
});

export const grantOnBucket = (
  { member }: Pick<Visit, 'member'>,
  role: string,
  bucket: string,
): Fix => ({
  command: shell`gcloud storage buckets add-iam-policy-binding ${`gs://${bucket}`} --member ${member} --role ${role} --condition None`,
});

/** The check that a failed read leaves open. `project` is where the role is needed. */
export function notChecked(
  visit: Visit,
  subject: string,
  error: unknown,
  need?: Need,
  project?: string,
): Check {
  if (!(error instanceof ReadFailure)) return crashed(subject, error);
  const { api, status, reason, consumer = visit.environment.project } = error;
  if (reason === 'SERVICE_DISABLED') {
    return unchecked(subject, `The ${api} API is off in project ${consumer}.`, {
      command: shell`gcloud services enable ${`${api}.googleapis.com`} --project ${consumer}`,
    });
  }
  // A 403 may also come from a service perimeter or from billing, which no role mends.
  if (need && status === 403 && /permission|\b[a-z]+\.\w+\.get\b/i.test(error.message)) {
    const [permission, role, bucket] = need;
    const grant = bucket
      ? grantOnBucket(visit, role, bucket)
      : grantOnProject(visit, role, project);
    return unchecked(subject, `You lack ${permission}.`, grant);
  }
  return unchecked(
    subject,
    `Asking ${api} failed: ${shorten(error.message, 300)}`,
    status === 401 ? SIGN_IN : undefined,
  );
}

/** Runs a check, whose reads need `need`. */
export const attempt = (
  visit: Visit,
  subject: string,
  need: Need | undefined,
  check: () => Promise<Check | Check[]>,
): Promise<Check[]> =>
  check().then(
    (found) => [found].flat(),
    (error: unknown) => [notChecked(visit, subject, error, need)],
  );

export const checkEach = async <T>(
  items: readonly T[],
  check: (item: T) => Promise<Check[]>,
): Promise<Check[]> => (await pMap(items, check, { concurrency: READS_AT_ONCE })).flat();

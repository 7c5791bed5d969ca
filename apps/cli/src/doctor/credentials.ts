import { messageOf } from '@headrace/base';
import type { Environment } from '@headrace/catalog';
import { type Caller, statusOf, whoIsSignedIn } from '@headrace/io';
import { type GoogleReader, path, type ReadFailure } from '../live/google-reader';
import { type Check, failed, passed, shell, unchecked, warning } from './check';
import { SIGN_IN } from './visit';

const isPerson = (email: string): boolean => !email.endsWith('.gserviceaccount.com');

export const memberOf = ({ email = 'YOUR_EMAIL' }: Caller): string =>
  `${isPerson(email) ? 'user' : 'serviceAccount'}:${email}`;

/** Whether calls to the project work at all. If not, every other check would fail for this reason. */
async function checkQuotaAndProject(
  { project, file }: Environment,
  google: GoogleReader,
  { email, quotaProject }: Caller,
): Promise<Check[]> {
  const command = shell`gcloud auth application-default set-quota-project ${project}`;
  const answer = await google
    .lacking('cloudresourcemanager', path`/v1/projects/${project}`, [
      'resourcemanager.projects.get',
    ])
    .catch((error: ReadFailure) => error);
  const failure = Array.isArray(answer) ? undefined : answer;
  if (failure?.isBadAnswer)
    return [unchecked(project, `Asking for the project failed: ${failure.message}`)];
  if (failure?.status === 401) return [failed('sign-in', failure.message, SIGN_IN)];
  if (failure?.reason === 'USER_PROJECT_DENIED')
    return [
      failed(
        'quota project',
        `You may not count calls against ${quotaProject ?? failure.consumer}.`,
        {
          advice: 'Choose one in which you have roles/serviceusage.serviceUsageConsumer.',
          command,
        },
      ),
    ];
  if (failure?.isLocal && (failure.status !== 403 || /permission/i.test(failure.message)))
    return [
      failed(project, 'There is no such project, or you have no access to it.', {
        advice: `Compare "project" in ${file} with those that you can see.`,
        command: 'gcloud projects list',
      }),
    ];
  if (quotaProject)
    return failure ? [] : [passed('quota project', `Calls count against ${quotaProject}.`)];
  return email && isPerson(email) && !google.endpointOf('oauth2').startsWith('http://')
    ? [
        warning('quota project', 'None is set, and some APIs refuse a person without one.', {
          command,
        }),
      ]
    : [];
}

export async function checkCredentials(
  environment: Environment,
  google: GoogleReader,
): Promise<{ caller: Caller; checks: Check[] }> {
  let caller: Caller = {};
  let signIn: Check;
  try {
    caller = await whoIsSignedIn(google.cloud, `${google.endpointOf('oauth2')}/tokeninfo`);
    signIn = passed(caller.email ?? 'an account that does not tell its name', 'Signed in.');
  } catch (error) {
    if (statusOf(error) === 401)
      return { caller, checks: [failed('sign-in', messageOf(error), SIGN_IN)] };
    signIn = unchecked('sign-in', `Asking who you are failed: ${messageOf(error)}`);
  }
  return { caller, checks: [signIn, ...(await checkQuotaAndProject(environment, google, caller))] };
}

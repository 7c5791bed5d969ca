import { GOOGLE_APIS } from '@headrace/catalog';
import { path } from '../live/google-reader';
import { type Check, failed, passed, shell, unchecked } from './check';
import { attempt, type Need, type Visit } from './visit';

const NEED: Need = ['serviceusage.services.get', 'roles/serviceusage.serviceUsageViewer'];

const hostOf = (api: string): string => `${api}.googleapis.com`;

export function checkApis(visit: Visit): Promise<Check[]> {
  const { project } = visit.environment;
  return attempt(visit, `all ${GOOGLE_APIS.length}`, NEED, async () => {
    const names = new URLSearchParams(
      GOOGLE_APIS.map((api): [string, string] => [
        'names',
        `projects/${project}/services/${hostOf(api)}`,
      ]),
    );
    const answer = await visit.google.get<{ services?: { name: string; state: string }[] }>(
      'serviceusage',
      `${path`/v1/projects/${project}`}/services:batchGet?${names}`,
      ['services'],
    );
    // The answer names the project by its number.
    const stateOf = (api: string): string | undefined =>
      answer?.services?.find(({ name }) => name.endsWith(`/${hostOf(api)}`))?.state;
    const off = GOOGLE_APIS.filter((api) => stateOf(api) === 'DISABLED').map(hostOf);
    const command = `gcloud services enable ${off.join(' ')} ${shell`--project ${project}`}`;
    return GOOGLE_APIS.map((api) => {
      if (stateOf(api) === 'ENABLED') return passed(api, 'On.');
      return stateOf(api) === 'DISABLED'
        ? failed(api, 'Off.', { command })
        : unchecked(api, 'Google did not say.');
    });
  });
}

import type { CatalogContents, Environment } from '@headrace/catalog';
import type { GoogleReader } from '../live/google-reader';
import { checkApis } from './apis';
import { checkBuckets } from './buckets';
import { type Check, crashed, type Section, unchecked } from './check';
import { checkCredentials, memberOf } from './credentials';
import { checkNetwork } from './network';
import { checkPermissions } from './permissions';
import { checkPipelines } from './pipelines';
import { checkTables } from './tables';
import { attempt, type Visit } from './visit';

/** In the order in which their faults are best mended. */
const SECTIONS: Record<string, (visit: Visit) => Promise<Check[]>> = {
  APIs: checkApis,
  Buckets: checkBuckets,
  Tables: checkTables,
  Pipelines: checkPipelines,
  Network: checkNetwork,
  Permissions: checkPermissions,
};

export async function checkEnvironment(
  environment: Environment,
  catalog: CatalogContents,
  google: GoogleReader,
): Promise<Section[]> {
  const { caller, checks } = await checkCredentials(environment, google).catch(
    (error: unknown) => ({ caller: {}, checks: [crashed('sign-in', error)] }),
  );
  const credentials = { title: 'Credentials', checks };
  if (checks.some(({ status }) => status === 'failed')) {
    const rest = Object.keys(SECTIONS).map((title) =>
      unchecked(title, 'Mend the failure above first.'),
    );
    return [credentials, { title: 'The rest', checks: rest }];
  }
  const visit = { environment, catalog, google, member: memberOf(caller) };
  const sections = Object.entries(SECTIONS).map(async ([title, check]) => ({
    title,
    checks: await attempt(visit, title, undefined, () => check(visit)),
  }));
  return [credentials, ...(await Promise.all(sections))];
}

import { join } from 'node:path';
import { didYouMean, listOf, quote, UsageError } from '@headrace/base';
import environmentsSchema from '../../json-schemas/environments.json';
import { projectFolder } from './catalog';
import { nameFaults } from './name-rules';
import { checkLabels } from './shared-rules';
import { diskFile } from '../read/disk';
import type { Report } from '../model/findings';
import { refuseErrors } from '../read/format-findings';
import { JsonFile } from '../read/json-file';
import { checkShape } from '../read/shape';
import type { Environment } from '../model/environment';

interface EnvironmentsFile {
  githubRepository: string;
  githubRepositoryId?: string | number;
  environments: Record<
    string,
    Omit<Environment, 'name' | 'file' | 'githubRepository' | 'githubRepositoryId'>
  >;
}

function checkEnvironment(environment: Environment, earlier: Environment[], report: Report): void {
  const { name, stateBucket, labels } = environment;
  if (!/^[a-z][a-z0-9-]*$/.test(name) || name === 'local') {
    report(
      'wrong-value',
      [],
      `${quote(name)} cannot name an environment. Use lower-case letters, digits and dashes, and not "local".`,
      'key',
    );
  }
  checkLabels(labels, report, true);
  for (const { rule, message } of stateBucket === undefined
    ? []
    : nameFaults('bucket', stateBucket)) {
    report(rule, ['stateBucket'], message);
  }
  for (const key of ['project', 'bucketPrefix'] as const) {
    const twin = earlier.find((other) => environment[key] && other[key] === environment[key]);
    if (twin)
      report(
        'wrong-value',
        [key],
        `${twin.name} has the same ${key}, so the two would manage the same resources. Give each its own.`,
      );
  }
  const sharer = earlier.find((other) => stateBucket && other.stateBucket === stateBucket);
  if (sharer)
    report(
      'wrong-value',
      ['stateBucket'],
      `${sharer.name} has the same stateBucket, so its deployer could rewrite the state of ${name}. Give each its own, and copy the folder headrace/${name} there first.`,
    );
  checkSubnetwork(environment, report);
  checkPool(environment, report);
}

function checkSubnetwork({ subnetwork, region }: Environment, report: Report): void {
  const itsRegion = subnetwork?.split('/').at(-3);
  if (!itsRegion || !region || itsRegion === region) return;
  const message = `The subnetwork is in ${itsRegion}, but the workers run in ${region}. Name a subnetwork of that region.`;
  report('wrong-value', ['subnetwork'], message);
}

/** A workflow that replaced the pool it signs in to would lock itself out. */
function checkPool(environment: Environment, report: Report): void {
  const { workloadIdentityPool: pool, workloadIdentityProvider: provider } = environment;
  const inUse = provider?.split('/').at(-3);
  if (!pool || !inUse || pool === inUse) return;
  const message = `The pool is ${quote(pool)}, but workloadIdentityProvider is in ${quote(inUse)}. To change pools, remove workloadIdentityProvider, deploy by hand, and add the one that is printed.`;
  report('wrong-value', ['workloadIdentityPool'], message);
}

/** Reads `infra/environments.json` beside the nearest catalog, or the file in HEADRACE_ENVIRONMENTS. */
export function readEnvironments(
  path = process.env['HEADRACE_ENVIRONMENTS'] || join(projectFolder(), 'infra/environments.json'),
): Environment[] {
  const file = new JsonFile(diskFile(path));
  const {
    githubRepository,
    githubRepositoryId: id,
    environments: entries = {},
  } = checkShape<EnvironmentsFile>(file, environmentsSchema) ?? {};
  const environments: Environment[] = [];
  for (const [name, entry] of Object.entries(entries)) {
    const environment = {
      ...entry,
      name,
      file: file.path,
      githubRepository,
      ...(id && { githubRepositoryId: String(id) }),
    } as Environment;
    checkEnvironment(environment, environments, (rule, at, ...rest) =>
      file.report(rule, ['environments', name, ...at], ...rest),
    );
    environments.push(environment);
  }
  refuseErrors(file.findings, file.path);
  return environments;
}

export function readEnvironment(name: string): Environment {
  const environments = readEnvironments();
  const found = environments.find((environment) => environment.name === name);
  if (found) return found;
  const names = environments.map((environment) => environment.name);
  throw new UsageError(
    `There is no environment ${quote(name)}.${didYouMean(name, names)} There are ${listOf(names)}.`,
  );
}

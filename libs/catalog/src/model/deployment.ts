import { listOf } from '@headrace/base';

/** A dataset or a pipeline. */
export interface Deployable {
  name: string;
  /** Left out, it is deployed everywhere. */
  environments?: string[];
}

export const isDeployedTo = ({ environments }: Deployable, environment: string): boolean =>
  environments?.includes(environment) ?? true;

export const whereDeployed = ({ environments }: Deployable): string => {
  if (!environments) return 'to every environment';
  return environments.length ? `only to ${listOf(environments)}` : 'to no environment';
};

/** Whether `narrow` is deployed nowhere that `wide` is not. */
export const staysWithin = (narrow: Deployable, wide: Deployable): boolean =>
  narrow.environments?.every((name) => isDeployedTo(wide, name)) ?? !wide.environments;

/** Why a pipeline is not in an environment, if it is not. */
export function whyAbsent(pipeline: Deployable, environment: string): string | undefined {
  if (isDeployedTo(pipeline, environment)) return undefined;
  return `${pipeline.name} is deployed ${whereDeployed(pipeline)}. To have it in ${environment}, add that to "environments" in pipelines/${pipeline.name}.json.`;
}

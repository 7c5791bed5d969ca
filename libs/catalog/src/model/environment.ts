import { digestOf, UserError } from '@headrace/base';

/** One Google Cloud project that the catalog is deployed to. */
export interface Environment {
  name: string;
  /** The file that it was read from, for messages. */
  file: string;
  githubRepository: string;
  /** Left out, sign-in trusts the repository's name alone. */
  githubRepositoryId?: string;
  project: string;
  location: string;
  region: string;
  bucketPrefix: string;
  stateBucket: string;
  labels?: Record<string, string>;
  alertEmails?: string[];
  systemTests?: boolean;
  /** Where Dataflow's workers run. Left out, the project's `default` network. */
  subnetwork?: string;
  /** Gives the workers private addresses only. */
  privateIps?: boolean;
  /** The pool's id. Left out, `github`. */
  workloadIdentityPool?: string;
  workloadIdentityProvider?: string;
}

/** The services that a project needs, each without its `.googleapis.com`. */
export const GOOGLE_APIS = [
  'artifactregistry',
  'bigquery',
  'cloudresourcemanager',
  'compute',
  'dataflow',
  'iam',
  'iamcredentials',
  'logging',
  'monitoring',
  'serviceusage',
  'storage',
  'sts',
];

export const IMAGE_REPOSITORY = 'pipelines';

export const bucketName = ({ bucketPrefix }: Environment, bucket: string): string =>
  `${bucketPrefix}-${bucket}`;

export const tempLocationOf = (environment: Environment): string =>
  `gs://${bucketName(environment, 'staging')}/temp`;

export const shortHash = (text: string): string => digestOf(text).slice(0, 8);

/** The id of a pipeline's service account, which may have 30 characters. */
export function serviceAccountId(pipeline: string): string {
  const id = `pipeline-${pipeline}`;
  return id.length <= 30 ? id : `${id.slice(0, 22)}${shortHash(pipeline)}`;
}

export const serviceAccountEmail = ({ project }: Environment, id: string): string =>
  `${id}@${project}.iam.gserviceaccount.com`;

/** What is left to fill in, if the environment still has values of the example. */
export function placeholderAdvice(environment: Environment): string | undefined {
  const keys = (['project', 'bucketPrefix', 'stateBucket', 'githubRepository'] as const).filter(
    (key) => /^your-(project|org)\b/.test(environment[key]),
  );
  if (keys.length === 0) return undefined;
  return `The environment ${environment.name} still has the example's placeholders. In ${environment.file}, set ${keys.join(', ')}.`;
}

export function refusePlaceholders(environment: Environment): Environment {
  const advice = placeholderAdvice(environment);
  if (advice) throw new UserError(advice);
  return environment;
}

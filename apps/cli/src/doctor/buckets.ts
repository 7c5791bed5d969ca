import { listOf } from '@headrace/base';
import { type Bucket, bucketName, type CatalogContents, parseTableName } from '@headrace/catalog';
import { path } from '../live/google-reader';
import { type Check, failed, passed, shell, warning } from './check';
import { attempt, checkEach, deploy, type Visit } from './visit';

interface LiveBucket {
  location: string;
  locationType?: string;
  versioning?: { enabled?: boolean };
  iamConfiguration?: { uniformBucketLevelAccess?: { enabled?: boolean } };
}

/** The places within BigQuery's multi-regions. London and Zurich are not in the EU. */
const WITHIN: Record<string, RegExp> = { US: /^(US-|NAM4$)/, EU: /^(EUROPE-(?!WEST[26]$)|EUR4$)/ };

function datasetsOfPipelines({ pipelines }: CatalogContents): Set<string> {
  return new Set(
    pipelines.flatMap(({ parameters, reads, writes }) => {
      const named = parameters.flatMap(({ type, schema, default: table }) =>
        type === 'table' && schema ? (table ?? schema) : [],
      );
      const tables = [...named, ...reads.tables, ...writes.tables];
      return [
        ...tables.map((table) => parseTableName(table).dataset),
        ...reads.datasets,
        ...writes.datasets,
      ];
    }),
  );
}

/** Rows pass through the staging bucket on their way to and from BigQuery. */
function checkAgainstDatasets(visit: Visit, url: string, live: LiveBucket): Check[] {
  const { catalog, environment } = visit;
  const used = datasetsOfPipelines(catalog);
  const locationOf = ({ location = environment.location }: { location?: string }): string =>
    location.toUpperCase();
  const others = catalog.buckets.filter(({ name }) => name.startsWith('staging-'));
  const served = [live.location, ...others.map(locationOf)];
  const unserved = [...new Set(catalog.datasets.map(locationOf))].filter(
    (place) => !served.some((location) => location === place || WITHIN[place]?.test(location)),
  );
  return unserved.map((place) => {
    const names = catalog.datasets
      .filter((each) => locationOf(each) === place)
      .map(({ name }) => name);
    // A dual-region may well include the dataset's region.
    const isSure = live.locationType !== 'dual-region' && names.some((name) => used.has(name));
    return (isSure ? failed : warning)(
      url,
      `In ${live.location}, but ${place} holds ${listOf(names, 'and', 3)}.`,
      {
        advice: `Add buckets/staging-${place.toLowerCase()}.json with "location": "${place}". List it under "writes" of their pipelines, and run those with --temp-location.`,
        ...deploy(visit),
      },
    );
  });
}

function checkAccess(url: string, live: LiveBucket): Check[] {
  if (live.iamConfiguration?.uniformBucketLevelAccess?.enabled) return [];
  const command = shell`gcloud storage buckets update ${url} --uniform-bucket-level-access`;
  return [
    failed(url, 'Uniform access is off, so an object can have readers of its own.', { command }),
  ];
}

function checkBucket(
  visit: Visit,
  name: string,
  ifMissing: (url: string) => Check,
  faultsOf: (url: string, live: LiveBucket) => Check[],
): Promise<Check[]> {
  const url = `gs://${name}`;
  return attempt(
    visit,
    url,
    ['storage.buckets.get', 'roles/storage.bucketViewer', name],
    async () => {
      const live = await visit.google.get<LiveBucket>('storage', path`/storage/v1/b/${name}`, [
        'location',
      ]);
      if (!live) return ifMissing(url);
      const faults = [...checkAccess(url, live), ...faultsOf(url, live)];
      return faults.length ? faults : passed(url, `In ${live.location}, with uniform access.`);
    },
  );
}

function checkStateBucket(visit: Visit): Promise<Check[]> {
  const { stateBucket, project, location } = visit.environment;
  const versioning = (url: string): string =>
    shell`gcloud storage buckets update ${url} --versioning`;
  return checkBucket(
    visit,
    stateBucket,
    (url) =>
      failed(url, 'Not found. Terraform keeps its state there.', {
        command: `${shell`gcloud storage buckets create ${url} --project ${project} --location ${location} --uniform-bucket-level-access --public-access-prevention`} && ${versioning(url)}`,
      }),
    (url, live) =>
      live.versioning?.enabled
        ? []
        : [
            warning(url, 'Versioning is off, so a damaged state cannot be restored.', {
              command: versioning(url),
            }),
          ],
  );
}

function checkOwnBucket(
  visit: Visit,
  { name, location = visit.environment.location }: Bucket,
): Promise<Check[]> {
  function faultsOf(url: string, live: LiveBucket): Check[] {
    const unserved = name === 'staging' ? checkAgainstDatasets(visit, url, live) : [];
    if (live.location === location.toUpperCase()) return unserved;
    const keep = `Set "location": "${live.location}" in buckets/${name}.json first.`;
    const remake = `Delete this one while no job runs, and the deploy makes it anew in ${location}.`;
    const moved =
      name === 'staging'
        ? checkAgainstDatasets(visit, url, { location: location.toUpperCase() })
        : [];
    // Where the file's location serves the datasets better, the file is not what should change.
    const isFileRight = unserved.some(
      ({ advice }) => !moved.some((each) => each.advice === advice),
    );
    const misplaced = failed(url, `In ${live.location}, but meant to be in ${location}.`, {
      advice: `A deploy cannot move a bucket. ${isFileRight ? `Your datasets need it in ${location}. ${remake}` : keep}`,
      ...deploy(visit),
    });
    return [misplaced, ...(isFileRight ? [] : unserved)];
  }
  return checkBucket(
    visit,
    bucketName(visit.environment, name),
    (url) => failed(url, 'Not found.', deploy(visit)),
    faultsOf,
  );
}

export async function checkBuckets(visit: Visit): Promise<Check[]> {
  return [
    ...(await checkStateBucket(visit)),
    ...(await checkEach(visit.catalog.buckets, (bucket) => checkOwnBucket(visit, bucket))),
  ];
}

import type { Bucket, Dataset, LifecycleRule } from '../model/resources';
import { changedKeys, type Difference, settingsChanged, shown } from '../model/change';
import { staysWithin, whereDeployed } from '../model/deployment';
import type { DiffRule } from '../model/diff-rules';
import { compareDatasetStorage } from './compare-dataset-storage';

/** A rule, the key that it is about, and how that changed, if it did. */
type Candidate = [rule: DiffRule, setting: string, message: string | false];

const found = (candidates: Candidate[]): Difference[] =>
  candidates.flatMap(([rule, setting, message]) => (message ? { rule, setting, message } : []));

function relocation(before: string | undefined, after: string | undefined): string | false {
  const [from, to] = [before, after].map((location) => location ?? 'the stack’s');
  return from !== to && `The location changes from ${from} to ${to}.`;
}

/** Keys that changed, and that no rule has spoken of. */
function rest<T>(
  before: T,
  after: T,
  keys: (keyof T & string)[],
  known: Difference[],
): Difference[] {
  const others = changedKeys(before, after, keys).filter(
    (key) => !known.some(({ setting }) => setting?.startsWith(key)),
  );
  return [...known, ...settingsChanged(others)];
}

const DEFAULT_TIME_TRAVEL_HOURS = 168;
const DEFAULT_EXPIRIES = ['defaultTableExpirationMs', 'defaultPartitionExpirationMs'] as const;

export function compareDatasets(before: Dataset, after: Dataset): Difference[] {
  const [from, to] = [before, after].map(
    (dataset) => dataset.maxTimeTravelHours ?? DEFAULT_TIME_TRAVEL_HOURS,
  ) as [number, number];
  const known = found([
    [
      'environment-removed',
      'environments',
      !staysWithin(before, after) &&
        `The dataset was deployed ${whereDeployed(before)}, and now ${whereDeployed(after)}.`,
    ],
    ['dataset-relocated', 'location', relocation(before.location, after.location)],
    [
      'time-travel-shortened',
      'maxTimeTravelHours',
      to < from && `Time travel changes from ${from} to ${to} hours.`,
    ],
    ...DEFAULT_EXPIRIES.map((key): Candidate => [
      after[key] === undefined ? 'default-expiry-removed' : 'default-expiry-changed',
      key,
      after[key] !== before[key] &&
        `${key} changes from ${shown(before[key])} to ${shown(after[key])}.`,
    ]),
  ]).concat(compareDatasetStorage(before, after));
  return rest(
    before,
    after,
    [
      'description',
      'friendlyName',
      'environments',
      'labels',
      'readers',
      'writers',
      'maxTimeTravelHours',
      ...DEFAULT_EXPIRIES,
    ],
    known,
  );
}

type Condition = LifecycleRule['condition'];

/** Whether every object that meets `narrow` also meets `wide`. */
function isWithin(narrow: Condition, wide: Condition): boolean {
  return (Object.keys(wide) as (keyof Condition)[]).every((key) => {
    const [inner, outer] = [narrow[key], wide[key]];
    if (Array.isArray(outer) && outer.length === 0) return true;
    if (inner === undefined) return false;
    if (typeof outer === 'number') return (inner as number) >= outer;
    if (typeof outer === 'string') return (inner as string) <= outer;
    if (!Array.isArray(outer)) return inner === outer;
    const covers = (item: string, by: string): boolean =>
      key === 'matchesSuffix' ? item.endsWith(by) : item.startsWith(by);
    const items = inner as string[];
    return items.length > 0 && items.every((item) => outer.some((by) => covers(item, by)));
  });
}

export function compareBuckets(before: Bucket, after: Bucket): Difference[] {
  const deletions = ({ lifecycle }: Bucket): Condition[] =>
    lifecycle.filter(({ action }) => action.type === 'Delete').map(({ condition }) => condition);
  const wider = deletions(after).filter(
    (rule) => !deletions(before).some((old) => isWithin(rule, old)),
  );
  const [from, to] = [before.retention, after.retention];
  const isShorter = (to?.seconds ?? 0) < (from?.seconds ?? 0);

  const known = found([
    ['bucket-relocated', 'location', relocation(before.location, after.location)],
    [
      'lifecycle-deletes-more',
      'lifecycle',
      wider.length > 0 &&
        `Objects are now deleted on ${wider.map((rule) => JSON.stringify(rule)).join(' or ')}.`,
    ],
    [
      'versioning-disabled',
      'versioning',
      before.versioning && !after.versioning && 'Versioning is switched off.',
    ],
    [
      from?.isLocked ? 'locked-retention-shortened' : 'retention-shortened',
      'retentionPolicy',
      isShorter &&
        `Retention changes from ${shown(from?.seconds)} to ${shown(to?.seconds)} seconds.`,
    ],
    [
      'retention-unlocked',
      'retentionPolicy',
      !!from?.isLocked && !to?.isLocked && 'The retention policy is no longer locked.',
    ],
    [
      'retention-locked',
      'retentionPolicy',
      !from?.isLocked && !!to?.isLocked && 'The retention policy is locked.',
    ],
  ]);
  return rest(
    before,
    after,
    ['storageClass', 'labels', 'readers', 'writers', 'versioning', 'lifecycle', 'retention'],
    known,
  );
}

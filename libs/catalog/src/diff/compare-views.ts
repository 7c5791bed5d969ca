// What changes in a view's files. What its query then means is for libs/views to judge.
import { listOf, quote } from '@headrace/base';
import type { Item } from '../check/read-item';
import { checkViewReferences } from '../check/view-rules';
import { changedKeys, changeOf, type Difference, settingsChanged } from '../model/change';
import { isError } from '../model/findings';
import type { View } from '../model/view';
import { changeIn, type FileChange } from './compare-items';
import { compareTags } from './compare-storage';
import { compareExpiry } from './compare-tables';

/** A change that points at a line of a view's query. */
export const changeInView = (view: View, difference: Difference, line = 1): FileChange => ({
  ...changeOf(view.id, difference),
  kind: 'view',
  file: view.path,
  line: view.queryAt?.line ?? line,
});

const kindOf = ({ view }: Item): string =>
  view ? (view.materializedView ? 'materialized view' : 'view') : 'table';

function compareAuthorizations(before: string[] = [], after: string[] = []): Difference[] {
  const about = (
    rule: Difference['rule'],
    words: string,
    from: string[],
    without: string[],
  ): Difference[] => {
    const datasets = from.filter((name) => !without.includes(name)).map(quote);
    const message = `The view is ${words} on ${listOf(datasets)}.`;
    return datasets.length ? [{ rule, setting: 'authorizedOn', message }] : [];
  };
  return [
    ...about('view-authorized', 'authorized', after, before),
    ...about('view-unauthorized', 'no longer authorized', before, after),
  ];
}

/** What the provider cannot change in a materialized view without replacing it. */
const fixedParts = (view: View): Record<string, unknown> => ({
  query: view.sql,
  allowNonIncrementalDefinition: view.materializedView?.allowNonIncrementalDefinition,
  partitioning: [view.timePartitioning, view.rangePartitioning],
  clustering: view.clustering,
  'encryption key': view.kmsKeyName,
});

function compareDefinitions(before: View, after: View): Difference[] {
  if (!before.materializedView !== !after.materializedView) {
    const message = `The view ${after.materializedView ? 'becomes' : 'stops being'} materialized.`;
    return [{ rule: 'view-replaced', message }];
  }
  const [old, latest] = [fixedParts(before), fixedParts(after)];
  const parts = changedKeys(old, latest, Object.keys(old));
  if (after.materializedView && parts.length) {
    const message = `The materialized view gets another ${listOf(parts)}, so it is replaced.`;
    return [{ rule: 'view-replaced', message }];
  }
  return parts.includes('query') ? [{ rule: 'view-changed', message: 'The query changes.' }] : [];
}

const compareSettings = (before: View, after: View): Difference[] => [
  ...compareAuthorizations(before.authorizedOn, after.authorizedOn),
  ...compareTags(before.resourceTags, after.resourceTags),
  ...compareExpiry(
    'view-expiry-shortened',
    'expirationTime',
    'expirationTime',
    before.expirationTime,
    after.expirationTime,
  ),
  ...settingsChanged([
    ...changedKeys(before, after, ['description', 'friendlyName', 'labels', 'maxStaleness']),
    ...changedKeys(before.materializedView ?? {}, after.materializedView ?? {}, [
      'enableRefresh',
      'refreshIntervalMs',
    ]),
  ]),
];

function faultsOf(item: Item): FileChange[] {
  if (item.kind === 'view') checkViewReferences(item);
  return item.file.findings.filter(isError).map(({ message, file, line }) => ({
    ...changeIn(item, { rule: 'invalid-file', message }),
    file,
    line,
  }));
}

function differencesOf(before?: Item, after?: Item): Difference[] {
  const [old, latest] = [before?.view, after?.view];
  if (old && latest) return [...compareDefinitions(old, latest), ...compareSettings(old, latest)];
  const authorizations = compareAuthorizations([], latest?.authorizedOn);
  if (before && after && (old ? after.table : latest && before.kind === 'table')) {
    const loss = old ? 'It starts empty.' : 'All its rows are deleted.';
    const message = `The ${kindOf(before)} becomes a ${kindOf(after)}. ${loss}`;
    return [{ rule: 'kind-changed', message }, ...authorizations];
  }
  if (latest)
    return [{ rule: 'view-added', message: `The ${kindOf(after!)} is added.` }, ...authorizations];
  return old && !after ? [{ rule: 'view-removed', message: 'The view’s file is deleted.' }] : [];
}

const KIND_CHANGED =
  'BigQuery cannot do that in place. Once this is approved, the deploy deletes the old one and creates the new.';

/** The changes to a name that is a view in at least one version. */
export function compareViews(before?: Item, after?: Item): FileChange[] {
  const changes = differencesOf(before, after).map((difference) => {
    const item = (after ?? before)!;
    const isInSettings = difference.setting !== undefined || !item.view;
    const change = isInSettings ? changeIn(item, difference) : changeInView(item.view!, difference);
    return change.rule === 'kind-changed' ? { ...change, atApply: KIND_CHANGED } : change;
  });
  return [...changes, ...(after ? faultsOf(after) : [])];
}

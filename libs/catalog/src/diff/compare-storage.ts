// Where and how a catalog's tables are stored. The local warehouse has none of these settings.
import { listOf, quote } from '@headrace/base';
import { changedKeys, type Difference, settingsChanged, shown } from '../model/change';
import type { DiffRule } from '../model/diff-rules';
import type { Table } from '../model/table';

type Tags = Table['resourceTags'];

export function compareTags(before: Tags = {}, after: Tags = {}): Difference[] {
  const setting = 'resourceTags';
  const lost = Object.keys(before).filter((key) => before[key] !== after[key]);
  if (lost.length === 0)
    return settingsChanged(Object.keys(after).length > Object.keys(before).length ? [setting] : []);
  const tags = listOf(lost.map((key) => quote(`${key}=${before[key]}`)));
  return [{ rule: 'resource-tag-removed', setting, message: `It is no longer tagged ${tags}.` }];
}

function compareKey({ kmsKeyName: from }: Table, { kmsKeyName: to }: Table): Difference[] {
  if (from === to) return [];
  const rule: DiffRule = from && to ? 'encryption-key-changed' : 'storage-changed';
  const message = `The encryption key changes from ${shown(from)} to ${shown(to)}.`;
  return [{ rule, setting: 'encryptionConfiguration', message }];
}

function compareSource(before: Table, after: Table): Difference[] {
  const setting = 'externalDataConfiguration';
  const [from, to] = [before.kind ?? 'TABLE', after.kind ?? 'TABLE'];
  if (from !== to) {
    const message = `The kind of table changes from ${from} to ${to}.`;
    return [{ rule: 'kind-changed', setting, message }];
  }
  const [old, latest] = [before, after].map((table): Record<string, unknown> => ({
    ...table[setting],
  }));
  const options = changedKeys(old!, latest!, Object.keys({ ...old, ...latest }));
  const message = `The external table gets another ${listOf(options)}.`;
  return options.length ? [{ rule: 'external-source-changed', setting, message }] : [];
}

export function compareStorage(before: Table, after: Table): Difference[] {
  return [
    ...compareSource(before, after),
    ...compareKey(before, after),
    ...compareTags(before.resourceTags, after.resourceTags),
    // What the two defaults do to the columns is judged with those.
    ...settingsChanged(
      changedKeys(before, after, ['maxStaleness', 'defaultCollation', 'defaultRoundingMode']),
    ),
  ];
}

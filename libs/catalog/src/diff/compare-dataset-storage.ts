import { type Difference, shown } from '../model/change';
import type { DiffRule } from '../model/diff-rules';
import type { Dataset } from '../model/resources';
import { compareTags } from './compare-storage';

/** The provider keeps the live value of these when a file leaves them out. */
const STICKY = [
  ['isCaseInsensitive', false, 'case-sensitivity-changed'],
  ['storageBillingModel', 'LOGICAL', 'billing-model-changed'],
] as const;

/** A dataset's encryption, case sensitivity, billing, tags, and the defaults of its columns. */
export function compareDatasetStorage(before: Dataset, after: Dataset): Difference[] {
  const change = (rule: DiffRule, setting: string, from?: string, to?: string): Difference[] =>
    from === to
      ? []
      : [{ rule, setting, message: `${setting} changes from ${shown(from)} to ${shown(to)}.` }];
  const ofColumns = (
    rule: DiffRule,
    key: 'defaultCollation' | 'defaultRoundingMode',
  ): Difference[] => change(rule, key, before[key] || undefined, after[key] || undefined);
  const [from, to] = [before.defaultKmsKeyName, after.defaultKmsKeyName];
  return [
    ...change(
      !from ? 'settings-changed' : to ? 'encryption-key-changed' : 'default-key-removed',
      'defaultEncryptionConfiguration',
      from,
      to,
    ),
    ...STICKY.flatMap(([key, usual, rule]) =>
      change(
        after[key] === undefined ? 'setting-left-out' : rule,
        key,
        String(before[key] ?? usual),
        String(after[key] ?? usual),
      ),
    ),
    ...ofColumns('default-collation-changed', 'defaultCollation'),
    ...ofColumns('settings-changed', 'defaultRoundingMode'),
    ...compareTags(before.resourceTags, after.resourceTags),
  ];
}

import { isDeepStrictEqual } from 'node:util';
import { listOf } from '@headrace/base';
import { DIFF_RULES, type DiffRule, type Effect } from './diff-rules';

export interface Change {
  /** `dataset.table`, or the name of a dataset or bucket. */
  table: string;
  /** The dotted name, or null for a change to the whole. */
  column: string | null;
  rule: DiffRule;
  effect: Effect;
  approved: boolean;
  /** What changed. */
  message: string;
  atApply?: string;
  instead?: string;
  /** From the approval. */
  reason?: string;
  /** Why an approval that names this change does not count. */
  notApproved?: string;
  /** Where an approval is read from, if not from the catalog. */
  approvalsFile?: string;
  /** The key of the file that changed, for a setting. */
  setting?: string;
  /** The `was` that would keep the values, as it is written in a file. */
  was?: string;
  /** What a migration runs. The first of a table's migrating changes has them all. */
  steps?: { statement: string; cost: string }[];
  /** What BigQuery forbids once they have run. */
  afterwards?: string;
  /** What reads the changed thing, at any depth. Left out where nothing does. */
  downstream?: { views: string[]; pipelines: string[] };
}

/** What a comparison finds, before it is known which table it is about. */
export interface Difference {
  rule: DiffRule;
  message: string;
  column?: string;
  setting?: string;
}

const PASSING: Effect[] = ['safe', 'migrates'];
const FINAL = ['invalid-file', 'blocked-by-guard', 'migration-refused', 'view-broken'];

/** The rules that take an approval. */
export const UNSAFE_RULES: string[] = Object.entries(DIFF_RULES)
  .filter(([rule, { effect }]) => !PASSING.includes(effect) && !FINAL.includes(rule))
  .map(([rule]) => rule);

export function changeOf(table: string, { rule, message, column, setting }: Difference): Change {
  const { effect, atApply, instead } = DIFF_RULES[rule];
  return {
    table,
    column: column ?? null,
    rule,
    effect,
    approved: false,
    message,
    atApply,
    instead,
    setting,
  };
}

export const isBlocking = ({ effect, approved }: Change): boolean =>
  !PASSING.includes(effect) && !approved;

/** The keys whose values differ. */
export function changedKeys<T, Key extends keyof T>(
  before: T,
  after: T,
  keys: readonly Key[],
): Key[] {
  return keys.filter((key) => !isDeepStrictEqual(before[key], after[key]));
}

/** One safe difference for all of `settings`, or none when there are none. */
export function settingsChanged(settings: readonly string[]): Difference[] {
  const [setting] = settings;
  return setting
    ? [{ rule: 'settings-changed', setting, message: `Changed: ${listOf(settings)}.` }]
    : [];
}

/** A value in a message. */
export const shown = (value: string | number | undefined): string => String(value ?? 'none');

import {
  type Approval,
  hasPlaceholderReason,
  PLACEHOLDER_ADVICE,
  PLACEHOLDER_REASON,
} from '../model/approval';
import { type Change, UNSAFE_RULES } from '../model/change';
import { inlineJson } from '../model/inline-json';

const keyOf = ({ table, rule, column }: Omit<Approval, 'reason'>): string =>
  JSON.stringify([table, rule, column]);

/** An entry is spent only once it has a reason, so giving it one adds it. */
const entryKey = (approval: Approval): string =>
  `${keyOf(approval)} ${hasPlaceholderReason(approval)}`;

/** The entries that `after` has more of than `before`. Moving or rewording an entry adds none. */
export function addedApprovals(
  before: readonly Approval[],
  after: readonly Approval[],
): Approval[] {
  const spent = new Map<string, number>();
  for (const key of before.map(entryKey)) spent.set(key, (spent.get(key) ?? 0) + 1);
  return after.filter((approval) => {
    const left = spent.get(entryKey(approval)) ?? 0;
    spent.set(entryKey(approval), left - 1);
    return left <= 0;
  });
}

/** Marks the changes that `approvals` name. */
export function approve<C extends Change>(
  changes: readonly C[],
  approvals: readonly Approval[],
): C[] {
  const reasoned = approvals.filter((approval) => !hasPlaceholderReason(approval));
  const reasons = new Map(reasoned.map((approval) => [keyOf(approval), approval.reason]));
  const pasted = new Set(approvals.filter(hasPlaceholderReason).map(keyOf));
  return changes.map((change) => {
    if (!UNSAFE_RULES.includes(change.rule)) return change;
    const reason = reasons.get(keyOf(change));
    if (reason) return { ...change, approved: true, reason };
    return pasted.has(keyOf(change)) ? { ...change, notApproved: PLACEHOLDER_ADVICE } : change;
  });
}

/** The entry to paste into approvals.json. */
export const approvalEntry = ({ table, rule, column }: Change): string =>
  inlineJson({ table, rule, column, reason: PLACEHOLDER_REASON } satisfies Approval);

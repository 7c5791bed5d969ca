import { count, listOf, printable } from '@headrace/base';
import { approvalEntry } from '../diff/approvals';
import { type Change, isBlocking, UNSAFE_RULES } from '../model/change';

export function howToApprove(changes: readonly Change[], escape = printable): string {
  const file = changes.find((change) => change.approvalsFile)?.approvalsFile;
  return `If this is intended, add to the list in ${file ? escape(file) : 'schemas/approvals.json'}, with your reason, in this same change (an older entry does not count):`;
}

/** What blocks comes first, then what was approved, then migrations and warnings. */
export function byUrgency<C extends Change>(changes: readonly C[]): C[] {
  const rank = (change: Change): number =>
    isBlocking(change) ? 0 : change.approved ? 1 : change.atApply ? 2 : 3;
  return changes.toSorted((a, b) => rank(a) - rank(b));
}

export function verdict(changes: readonly Change[]): string {
  if (changes.length === 0) return 'No schema changes.';
  const blocking = changes.filter(isBlocking).length;
  const approved = changes.filter((change) => change.approved).length;
  const migrating = changes.filter(({ effect }) => effect === 'migrates').length;
  const safe = changes.length - blocking - approved - migrating;
  return `${count(changes.length, 'change')}: ${safe} safe, ${migrating ? `${migrating} migrating, ` : ''}${approved} approved, ${blocking} blocking.`;
}

export function entriesToPaste(changes: readonly Change[]): string[] {
  return changes
    .filter((change) => isBlocking(change) && UNSAFE_RULES.includes(change.rule))
    .map(approvalEntry);
}

/** The sentences that follow a change's own. */
export function explanation(change: Change): string[] {
  const { effect, atApply, instead, reason, notApproved, afterwards } = change;
  return [
    notApproved,
    atApply && `${effect === 'safe' ? 'Warning' : 'At apply'}: ${atApply}`,
    afterwards,
    reason ? `Approved: ${reason}` : instead && `Safe way: ${instead}`,
  ].filter((sentence): sentence is string => Boolean(sentence));
}

/** The lines of a migration: each statement, and under it what it costs. */
export const stepLines = ({ steps = [] }: Change): string[] =>
  steps.flatMap(({ statement, cost }, index) => [
    `Step ${index + 1}: ${statement}`,
    `  Cost: ${cost}`,
  ]);

/** What a change feeds, as a sentence. */
export function downstreamLines({ downstream }: Change, most = 10): string[] {
  if (!downstream) return [];
  const part = (kind: string, names: string[]): string[] =>
    names.length ? [`the ${kind}${names.length > 1 ? 's' : ''} ${listOf(names, 'and', most)}`] : [];
  return [
    `Downstream: ${[...part('view', downstream.views), ...part('pipeline', downstream.pipelines)].join('; ')}.`,
  ];
}

export function changeAsText(change: Change): string {
  const { table, effect, rule, message } = change;
  const details = [...explanation(change), ...downstreamLines(change), ...stepLines(change)].map(
    (line) => `  ${line}`,
  );
  return [`${table}: ${effect} [${rule}] ${message}`, ...details].map(printable).join('\n');
}

export function diffAsText(changes: readonly Change[]): string {
  const entries = entriesToPaste(changes);
  const approval = entries.length
    ? [`${howToApprove(changes)}\n  ${entries.map(printable).join(',\n  ')}`]
    : [];
  return [...byUrgency(changes).map(changeAsText), verdict(changes), ...approval].join('\n\n');
}

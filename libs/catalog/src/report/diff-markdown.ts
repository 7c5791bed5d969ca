import { count, printable, shorten } from '@headrace/base';
import { type Change, isBlocking } from '../model/change';
import {
  byUrgency,
  downstreamLines,
  entriesToPaste,
  explanation,
  howToApprove,
  stepLines,
  verdict,
} from './diff-text';
import { markdownBlock, markdownText } from './escape';

/** The first line of the comment, by which a workflow finds it again. */
export const COMMENT_MARKER = '<!-- headrace schema diff -->';

// Bytes for each part. Together they stay below GitHub's limit of 65,536 characters for a comment.
// A migration's are taken from those of the safe changes.
const BUDGET = { notable: 32_000, entries: 12_000, safe: 16_000, migration: 10_000 };

/** The first lines that fit in `budget`. */
function fitting(lines: readonly string[], budget: number): string[] {
  let used = 0;
  return lines.filter((line) => (used += Buffer.byteLength(line) + 2) <= budget);
}

const leftOut = (all: readonly unknown[], shown: readonly unknown[]): string =>
  all.length > shown.length
    ? `\n\n…and ${all.length - shown.length} more. Run \`headrace schema diff\` to see all.`
    : '';

function iconOf(change: Change): string {
  if (isBlocking(change)) return '🛑';
  if (change.effect === 'migrates') return '🔁';
  return change.approved ? '☑️' : change.atApply ? '⚠️' : '✅';
}

/** What is meant to be copied. A table's cell would put invisible characters into it. */
function codeBlocks(changes: readonly Change[]): string[] {
  return changes.flatMap((change) => {
    const table = markdownText(change.table);
    if (change.was && isBlocking(change))
      return `To keep the values of ${table}.${markdownText(change.column ?? '')}:\n\n${markdownBlock(printable(change.was), 'json')}`;
    const lines = stepLines(change).map(printable);
    return lines.length
      ? `The migration of ${table}:\n\n${markdownBlock(lines.join('\n'), 'text')}`
      : [];
  });
}

function table(changes: readonly Change[], budget: number): string {
  const cell = (text: string): string => markdownText(shorten(text, 400));
  const rows = changes.map((change) => {
    const downstream = downstreamLines(change, 25).map((line) => markdownText(shorten(line, 2000)));
    const details = [...explanation(change).map(cell), ...downstream].map(
      (text) => `<br><sub>${text}</sub>`,
    );
    return `| ${iconOf(change)} ${change.effect} | ${cell(change.table)} | ${cell(change.message)}${details.join('')} |`;
  });
  const shown = fitting(rows, budget);
  return (
    ['| Effect | Where | Change |', '| --- | --- | --- |', ...shown].join('\n') +
    leftOut(rows, shown)
  );
}

export function diffAsMarkdown(changes: readonly Change[]): string {
  const notable = byUrgency(changes).filter((change) => change.atApply);
  const safe = changes.filter((change) => !change.atApply);
  const entries = entriesToPaste(changes);
  const shownEntries = fitting(entries, BUDGET.entries);
  const blocks = codeBlocks(notable);
  const shownBlocks = fitting(blocks, BUDGET.migration);
  const code = shownBlocks.join('\n\n') + leftOut(blocks, shownBlocks);
  return [
    `${COMMENT_MARKER}\n### ${changes.some(isBlocking) ? '🛑' : '✅'} ${verdict(changes)}`,
    notable.length > 0 && table(notable, BUDGET.notable),
    code,
    entries.length > 0 &&
      `${howToApprove(changes, markdownText)}\n\n${markdownBlock(shownEntries.join(',\n'), 'json')}${leftOut(entries, shownEntries)}`,
    safe.length > 0 &&
      `<details${notable.length || safe.length > 10 ? '' : ' open'}><summary>${count(safe.length, 'safe change')}</summary>\n\n${table(safe, BUDGET.safe - Buffer.byteLength(code))}\n\n</details>`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

import { isBlocking } from '../model/change';
import type { FileChange } from '../diff/compare-items';
import { diffAsMarkdown } from './diff-markdown';
import {
  byUrgency,
  diffAsText,
  downstreamLines,
  entriesToPaste,
  explanation,
  howToApprove,
  stepLines,
  verdict,
} from './diff-text';
import { annotation } from './escape';

function annotate(change: FileChange): string {
  const { file, line, effect, rule, table, message, atApply } = change;
  const level = isBlocking(change) ? 'error' : atApply ? 'warning' : 'notice';
  const approval = entriesToPaste([change]).flatMap((entry) => [howToApprove([change]), entry]);
  const lines = [
    `${table}: ${message}`,
    ...explanation(change),
    ...downstreamLines(change),
    ...stepLines(change),
    ...approval,
  ];
  return annotation({ level, file, line, title: `${effect} (${rule})` }, lines.join('\n'));
}

export const DIFF_FORMATS = {
  text: diffAsText,
  json: (changes: readonly FileChange[]): string => JSON.stringify({ changes }),
  markdown: diffAsMarkdown,
  github: (changes: readonly FileChange[]): string =>
    [...byUrgency(changes).map(annotate), verdict(changes)].join('\n'),
};

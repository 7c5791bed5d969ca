import type { CheckRule } from '../model/check-rules';
import { type Finding, finding, type Position } from '../model/findings';
import type { View } from '../model/view';
import { SourceText } from './source-text';

function offsetOf(sql: string, { line, column }: Position): number {
  const lines = sql.split('\n', line);
  const last = lines.pop() ?? '';
  const start = lines.reduce((sum, { length }) => sum + length + 1, 0);
  return start + Math.max(0, Math.min(column - 1, last.length));
}

/**
 * A finding on a view's query, with a code frame.
 * @param at An index into `view.sql`, or a line and column from 1, where a tab is one column.
 */
export function viewFinding(
  { sql, path, queryAt }: Pick<View, 'sql' | 'path' | 'queryAt'>,
  rule: CheckRule,
  message: string,
  at: Position | number = 0,
): Finding {
  const place = new SourceText(sql).placeOf(typeof at === 'number' ? at : offsetOf(sql, at));
  return finding(rule, path, message, { ...place, ...queryAt });
}

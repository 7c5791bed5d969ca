import type { CheckRule } from '../model/check-rules';
import type { Column } from '../read/read-fields';

/** One rule: the key that it points at, and what is wrong with a column, if anything. */
export type ColumnRule = [
  rule: CheckRule,
  key: string,
  fault: (column: Column) => string | false | undefined,
];

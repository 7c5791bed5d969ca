// Names and values stay text in GoogleSQL.

const escaped = (text: string): string =>
  text
    .replace(/[\\`']/g, '\\$&')
    .replaceAll('\n', '\\n')
    .replaceAll('\r', '\\r');

export const identifier = (name: string): string => `\`${escaped(name)}\``;
export const literal = (text: string): string => `'${escaped(text)}'`;

/** A condition on a partitioning column that every row passes, for a table that insists on one. */
export function everyPartition(column: string, isRange: boolean): string {
  const pivot = isRange ? '0' : "'2000-01-01'";
  return `${column} IS NULL OR ${column} < ${pivot} OR ${column} >= ${pivot}`;
}

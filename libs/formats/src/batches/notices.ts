/** Something in a row that the user should hear of, though it makes no error. */
export interface Notice {
  /** The same for every notice of this kind. Only the first of a kind is shown. */
  kind: string;
  file: string;
  line: number;
  message: string;
}

/** The first notice of each kind as a warning, whatever the order in which splits were read. */
export function noticeWarnings(notices: readonly Notice[]): string[] {
  const firsts = new Map<string, Notice>();
  const inOrder = notices.toSorted(
    (a, b) => Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line,
  );
  for (const notice of inOrder) if (!firsts.has(notice.kind)) firsts.set(notice.kind, notice);
  return [...firsts.values()].map(({ file, line, message }) => `${file}, line ${line}: ${message}`);
}

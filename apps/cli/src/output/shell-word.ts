/** The text as one word of a command that a person may paste into a shell. */
export function shellWord(text: string): string {
  if (/^[\w@=,./:-]+$/.test(text)) return text;
  return /["$`\\!]/.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;
}

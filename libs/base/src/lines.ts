/** LF, CRLF and CR all end a line. */
export const LINE_BREAK = /\r\n|\n|\r/;

export function countLineBreaks(text: string): number {
  return text.match(/\r\n|\n|\r/g)?.length ?? 0;
}

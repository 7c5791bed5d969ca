import { printable } from '@headrace/base';

interface Annotation {
  level: 'error' | 'warning' | 'notice';
  file: string;
  line: number;
  col?: number;
  title: string;
}

const percentEncoded = (text: string, special: RegExp): string =>
  text.replace(
    special,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );

/** A GitHub workflow command. No text can end it early or start another. */
export function annotation({ level, ...properties }: Annotation, message: string): string {
  const pairs = Object.entries(properties).map(
    ([key, value]) => `${key}=${percentEncoded(String(value), /[%\r\n:,]/g)}`,
  );
  return `::${level} ${pairs.join(',')}::${percentEncoded(message, /[%\r\n]/g)}`;
}

/** Text that Markdown shows as it is, in a table cell too, and that mentions and links to nothing. */
export function markdownText(text: string): string {
  return printable(text)
    .replace(/[&<>]/g, (character) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;' })[character]!)
    .replace(/[\\`*[\]|~$]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])/g, '\\$&')
    .replace(/[@#]|:(?=\S)|\bwww(?=\.)/g, '$&\u200b');
}

/** A code block with a fence longer than any run of backticks in it. */
export function markdownBlock(text: string, language: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}

// JSON as Prettier leaves it, so that a formatter finds nothing to do in an imported file.
import stringWidth from 'string-width';
import type { Imported } from '@headrace/catalog';

const WIDTH = 100;

type Entry = [key: string | undefined, value: unknown];

function block(open: string, entries: readonly Entry[], close: string, indent: string): string {
  const lines = entries.map(([key, value], index) => {
    const start = `${indent}  ${key === undefined ? '' : `${JSON.stringify(key)}: `}`;
    const end = index < entries.length - 1 ? ',' : '';
    return `${start}${layOut(value, `${indent}  `, start + end)}${end}\n`;
  });
  return lines.length ? `${open}\n${lines.join('')}${indent}${close}` : open + close;
}

/** @param around The rest of the value's line. */
function layOut(value: unknown, indent: string, around: string): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (!Array.isArray(value)) return block('{', Object.entries(value), '}', indent);
  if (value.every((each) => typeof each !== 'object')) {
    const line = `[${value.map((each) => JSON.stringify(each)).join(', ')}]`;
    if (stringWidth(around + line) <= WIDTH) return line;
  }
  return block(
    '[',
    value.map((each): Entry => [undefined, each]),
    ']',
    indent,
  );
}

export const jsonText = (value: unknown): string => `${layOut(value, '', '')}\n`;

/** Sorted, with a line for each name, so that two imports seldom meet in a merge. */
export function importedText(imported: Imported): string {
  const entries = [...imported.keys()]
    .sort()
    .map((name): Entry => [name, [...new Set(imported.get(name))].sort()]);
  return `${block('{', entries, '}', '')}\n`;
}

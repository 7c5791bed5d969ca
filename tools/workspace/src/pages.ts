import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { workspaceRoot, writeFiles } from '@headrace/test-support';
import { shell } from './shell';

interface Block {
  language: string;
  title?: string;
  text: string;
}

/** The fenced blocks of a page in docs/. Those marked `sh` can run here, and those marked `shell` cannot. */
export const blocksOf = (page: string): Block[] =>
  [
    ...readFileSync(join(workspaceRoot, 'docs', page), 'utf8').matchAll(
      /^```(\w+)(?: title="(.*)")?\n([^]*?)^```/gm,
    ),
  ].map(([, language, title, text]) => ({ language: language!, title, text: text! }));

export const commandsIn = (page: string): string =>
  blocksOf(page)
    .flatMap(({ language, text }) => (language === 'sh' ? text : []))
    .join('');

/** A file after the edit that a `diff` block shows. */
function edited(path: string, diff: string): string {
  const side = (sign: string): string =>
    diff
      .split(/^/m)
      .flatMap((line) => (line.startsWith(sign) ? line.slice(1) : []))
      .join('');
  const before = readFileSync(path, 'utf8');
  expect(before).toContain(side('-'));
  return before.replace(side('-'), () => side('+'));
}

function expectVerbatim(output: string, shown: string): void {
  for (const part of shown.split(/\n?…\n?/)) {
    expect(output).toContain(part);
    output = output.slice(output.indexOf(part) + part.length);
  }
}

interface Options {
  env?: Record<string, string>;
  /** The page leaves out nothing between its lines but where it has `…`. Otherwise it may pick any lines. */
  isVerbatim?: boolean;
}

/** Does what a page tells its reader to, and counts the outputs that it compared with a `text` block. */
export async function follow(
  cwd: string,
  page: string,
  { env, isVerbatim }: Options = {},
): Promise<number> {
  let [output, compared] = ['', 0];
  for (const { language, title, text } of blocksOf(page)) {
    if (title)
      writeFiles(cwd, { [title]: language === 'diff' ? edited(join(cwd, title), text) : text });
    if (language === 'sh') output = await shell(cwd, `exec 2>&1\n${text}`, env);
    if (language !== 'text') continue;
    if (isVerbatim) expectVerbatim(output, text.trimEnd());
    else for (const line of text.trimEnd().split('\n')) expect(output).toContain(line);
    compared++;
  }
  return compared;
}

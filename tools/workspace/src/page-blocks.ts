import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { workspaceRoot } from '@headrace/test-support';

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

import { expect, it } from 'vitest';
import { git, repository, workspaceRoot, writeFiles } from '@headrace/test-support';
import { blocksOf } from './page-blocks';
import { shell } from './workspace-copy';

const NPX = `npx() { shift; node "${workspaceRoot}/dist/apps/cli/main.cjs" "$@"; }\nexec 2>&1\n`;

it(
  'the page on changing columns runs as written, and prints what it shows',
  { timeout: 300_000 },
  () => {
    const cwd = repository({});
    git(cwd, 'config', 'user.name', 'Test');
    git(cwd, 'config', 'user.email', 'test@example.com');
    let [output, compared] = ['', 0];
    for (const { language, title, text } of blocksOf('changing-columns.md')) {
      if (title) writeFiles(cwd, { [title]: text });
      if (language === 'sh') output = shell(cwd, NPX + text);
      if (language !== 'text') continue;
      for (const line of text.trimEnd().split('\n')) expect(output).toContain(line);
      compared++;
    }
    expect(compared).toBe(3);
  },
);

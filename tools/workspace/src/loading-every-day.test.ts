import { expect, it } from 'vitest';
import { scratch, workspaceRoot } from '@headrace/test-support';
import { blocksOf } from './page-blocks';
import { shell } from './workspace-copy';

const NPX = `npx() { shift; node "${workspaceRoot}/dist/apps/cli/main.cjs" "$@"; }\nexec 2>&1\n`;

it(
  'the page on daily loads runs as written, and prints what it shows',
  { timeout: 600_000 },
  () => {
    const [cwd, blocks] = [scratch(), blocksOf('loading-every-day.md')];
    let [output, compared] = ['', 0];
    for (const { language, text } of blocks) {
      if (language === 'sh') output = shell(cwd, NPX + text);
      if (language !== 'text') continue;
      for (const line of text.trimEnd().split('\n')) expect(output).toContain(line);
      compared++;
    }
    expect(compared).toBeGreaterThan(6);
    expect(output).toMatch(/csv-load.*mended\.csv/);
  },
);

import { expect, it } from 'vitest';
import { workspaceRoot, writeFiles } from '@headrace/test-support';
import { blocksOf } from './page-blocks';
import { shell, workspaceCopy } from './workspace-copy';

const NPX = `npx() {
  if [ "$1" = headrace ]; then node "${workspaceRoot}/dist/apps/cli/main.cjs" "\${@:2}"; else command npx "$@"; fi
}
exec 2>&1
`;

it('the page on views runs as written, and prints what it shows', { timeout: 300_000 }, () => {
  const cwd = workspaceCopy();
  // Whoever has followed the page, or the walk-through, has these already.
  shell(cwd, 'rm -rf schemas/*/shop');
  let [output, compared] = ['', 0];
  for (const { language, title, text } of blocksOf('views.md')) {
    if (title) writeFiles(cwd, { [title]: text });
    if (language === 'sh') output = shell(cwd, NPX + text);
    if (language !== 'text') continue;
    for (const line of text.trimEnd().split('\n')) expect(output).toContain(line);
    compared++;
  }
  expect(compared).toBe(5);
});

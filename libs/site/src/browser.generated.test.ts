import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';

const bundled = (file: string) =>
  JSON.stringify(
    buildSync({
      entryPoints: [join(__dirname, '../browser', file)],
      bundle: true,
      minify: true,
      write: false,
      target: ['chrome111', 'firefox115', 'safari16.4'],
    }).outputFiles[0].text,
  );

it('browser.generated.ts is what `npm run docs` makes of libs/site/browser', async () => {
  await expect(`// Generated from libs/site/browser by \`npm run docs\`. Do not edit.
export const SCRIPT: string = ${bundled('main.ts')};
export const STYLES: string = ${bundled('styles/site.css')};
`).toMatchFileSnapshot('browser.generated.ts');
});

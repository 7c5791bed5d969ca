import { readFileSync } from 'node:fs';
import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, it } from 'vitest';
import { scratch, workspaceRoot } from '@headrace/test-support';

/** What the workspace's rules on imports say of a file with `line` added. */
async function complaints(cwd: string, path: string, line: string) {
  const eslint = new ESLint({
    cwd,
    overrideConfigFile: `${workspaceRoot}/eslint.config.mjs`,
    overrideConfig: typescript.configs.disableTypeChecked,
    ruleFilter: ({ ruleId }) => /no-import-circles|no-restricted-imports/.test(ruleId),
  });
  const filePath = `${cwd}/${path}`;
  const [{ messages }] = await eslint.lintText(readFileSync(filePath, 'utf8') + line, { filePath });
  return messages.map(({ message }) => message);
}

it.each([
  "import { b } from './b';",
  "import type { B } from './b';",
  "export * from './b.js';",
  "type B = import('./b').B;",
])('the linter refuses the circle that %s closes', async (line) => {
  const cwd = scratch({
    'a.ts': '',
    'b.ts': "import type { C } from './c';",
    'c/index.ts': "export { a } from '../a';",
  });
  expect(await complaints(cwd, 'b.ts', '')).toEqual([]);
  expect(await complaints(cwd, 'a.ts', line)).toEqual([
    expect.stringContaining('a.ts -> b.ts -> c/index.ts -> a.ts'),
  ]);
});

it('the linter lets each layer of the catalog import only those before it', async () => {
  const layers = ['model', 'read', 'check', 'migrate', 'diff', 'report'];
  const pathOf = (layer: string) => `libs/catalog/src/${layer}/a.ts`;
  const cwd = scratch(Object.fromEntries(layers.map((layer) => [pathOf(layer), ''])));
  for (const [index, layer] of layers.entries()) {
    const imports = layers.map((other) => `import type {} from '../${other}/b';`).join('\n');
    expect(await complaints(cwd, pathOf(layer), imports)).toEqual(
      layers.slice(index + 1).map((other) => expect.stringContaining(`'../${other}/b'`)),
    );
  }
});

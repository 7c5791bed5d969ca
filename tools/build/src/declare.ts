// Writes dist/types/<pipeline>.d.ts for the package. It is part of `prepare`, because npm does not run
// `prepack` for a package that it installs from a git URL.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { runMain } from '@headrace/base';
import { writeWhole } from './bundle';

runMain(async () => {
  // `npm start` installs with `npm ci`, and `npx` links the workspace. Neither should wait for the compiler.
  if (['ci', 'exec'].includes(process.env['npm_command'] ?? '')) return;
  const { declarationsOf } = await import('./declarations');
  const apps = readdirSync('apps').filter(
    (app) => app !== 'cli' && existsSync(`apps/${app}/src/main.ts`),
  );
  const declarations = declarationsOf(process.cwd(), apps);
  rmSync('dist/types', { recursive: true, force: true });
  for (const [app, text] of declarations) writeWhole(`dist/types/${app}.d.ts`, Buffer.from(text));
});

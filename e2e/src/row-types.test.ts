import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { headrace, scratch, typeErrors, workspaceRoot } from '@headrace/test-support';

it('a renamed column makes the types stale, and then breaks the type check and the old build', async () => {
  const cwd = scratch();
  for (const path of ['schemas', 'apps/address-match', 'tsconfig.base.json']) {
    cpSync(`${workspaceRoot}/${path}`, `${cwd}/${path}`, { recursive: true });
  }
  for (const path of ['libs', 'node_modules'])
    symlinkSync(`${workspaceRoot}/${path}`, `${cwd}/${path}`);
  const rename = (table: string, from: string, to: string) => {
    const file = `${cwd}/schemas/tables/address_match/${table}.json`;
    writeFileSync(file, readFileSync(file, 'utf8').replace(`"${from}"`, `"${to}"`));
  };
  expect((await headrace(['schema', 'types', '--check'], { cwd })).status).toBe(0);

  rename('results', 'city_similarity', 'town_similarity');
  expect(await headrace(['schema', 'types', '--check'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('out of date'),
  });
  expect((await headrace(['run', 'address-match', '--input-csv', 'x'], { cwd })).stderr).toContain(
    'it has no column city_similarity',
  );

  await headrace(['schema', 'types'], { cwd });
  const errors = (await typeErrors(cwd, 'apps/address-match')).join('\n');
  expect(errors).toMatch(/address-pair\.ts.*city_similarity/);
  expect(errors).toMatch(/pipeline\.ts.*city_similarity/);
});

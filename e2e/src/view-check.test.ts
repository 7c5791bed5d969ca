import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { headrace, scratch } from '@headrace/test-support';

const TABLE = { 'schemas/tables/shop/orders.json': [{ name: 'customer', type: 'STRING' }] };
const GOOD = { 'schemas/views/shop/good.sql': '\ufeff-- Names.\r\nFROM shop.orders;\r\n' };
const BAD = 'schemas/views/shop/bad.sql';

it('schema check judges views, in the catalog or by their paths', async () => {
  const cwd = scratch({
    ...TABLE,
    ...GOOD,
    [BAD]: 'SELECT\n\tcustmer\nFROM shop.good\n',
    'schemas/views/shop/two.sql': 'SELECT 1 AS a; SELECT 2 AS b',
  });
  const named = await headrace(['schema', 'check', BAD], { cwd });
  expect(named).toMatchObject({ status: 1, stderr: '' });
  expect(named.stdout).toContain('Unrecognized name: custmer. Did you mean "customer"?');
  expect(named.stdout).toContain('Checked 1 file: 1 error, 0 warnings.');

  const all = await headrace(['schema', 'check', '--format=json'], { cwd });
  expect(JSON.parse(all.stdout).findings).toMatchObject([
    { rule: 'not-a-query' },
    {
      rule: 'unknown-name',
      file: BAD,
      line: 2,
      column: 2,
      frame: expect.stringContaining('custmer'),
    },
  ]);
});

it('without the analyser, only a catalog with views fails, and with the cause', async () => {
  const check = (files: object, python?: string) => {
    const cwd = scratch({ ...files, 'bin/python3': python ?? '' });
    chmodSync(join(cwd, 'bin/python3'), 0o755);
    const env = { PATH: join(cwd, python ? 'bin' : 'none'), XDG_CACHE_HOME: join(cwd, 'cache') };
    return headrace(['schema', 'check'], { cwd, env });
  };
  expect((await check(TABLE)).status).toBe(0);
  expect(await check({ ...TABLE, ...GOOD })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/python3 is not installed.*Install Python 3 with pip/s),
  });
  const withoutPip = '#!/bin/sh\necho No module named pip >&2\nexit 1\n';
  expect((await check({ ...TABLE, ...GOOD }, withoutPip)).stderr).toContain('No module named pip');
});

// Each guide runs as written, and prints what it shows.
import { expect, it } from 'vitest';
import { fakeWarehouse, lacks, repository, scratch } from '@headrace/test-support';
import { follow } from './pages';
import { shell } from './shell';
import { builtWorkspaceCopy, synthesized } from './workspace-copy';

const SLOW = { timeout: 300_000 };

it('changing-columns.md', SLOW, async () => {
  expect(await follow(repository({}), 'changing-columns.md')).toBe(3);
});

it('loading-every-day.md', SLOW, async () => {
  const cwd = scratch();
  expect(await follow(cwd, 'loading-every-day.md')).toBeGreaterThan(6);
  expect(await shell(cwd, 'npx headrace runs --limit 1')).toMatch(/csv-load.*mended\.csv/);
});

it('views.md', SLOW, async () => {
  const cwd = builtWorkspaceCopy();
  // Whoever has followed the page, or the walk-through, has these already.
  await shell(cwd, 'rm -rf schemas/*/shop');
  expect(await follow(cwd, 'views.md')).toBe(5);
});

it.skipIf(lacks('terraform'))('adopting.md', SLOW, async () => {
  const schema = { fields: [{ name: 'id', type: 'STRING', mode: 'REQUIRED' }] };
  const { url } = await fakeWarehouse({
    crm: {},
    'crm.accounts': { schema },
    'crm.calls': { schema, timePartitioning: { type: 'DAY' }, clustering: { fields: ['id'] } },
    'crm.active_accounts': { type: 'VIEW', view: { query: 'SELECT 1', useLegacySql: true } },
    'crm.events_20260101': { schema },
    'crm.events_20260102': { schema },
  });
  const cwd = builtWorkspaceCopy();
  const env = { HEADRACE_BIGQUERY_ENDPOINT: url };
  expect(await follow(cwd, 'adopting.md', { env })).toBe(3);

  const dev = synthesized(cwd, 'dev');
  expect(dev.import).toBeUndefined();
  expect(Object.keys(dev.resource.google_bigquery_table).join()).toContain('table_crm_calls');
  expect(
    await shell(cwd, 'npx nx show projects --affected --files schemas/imported.json'),
  ).toContain('infra');
});

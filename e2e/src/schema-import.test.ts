import { readFileSync, rmSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { fakeServer, fakeWarehouse, headrace, scratch, writeFiles } from '@headrace/test-support';
import { catalogIn, ENVIRONMENTS } from './support/importing';

const ID = { name: 'id', type: 'STRING' };
const NOTE = { name: 'note', type: 'STRING' };
const table = (rest = {}, fields = [ID]) => ({
  schema: { fields: fields.map((field) => ({ mode: 'NULLABLE', description: '', ...field })) },
  ...rest,
});
const keyTo = (projectId, tableId, columns = ['id']) => ({
  referencedTable: { projectId, datasetId: 'shop', tableId },
  columnReferences: columns.map((name) => ({ referencingColumn: name, referencedColumn: name })),
});
const keyed = (...foreignKeys) => ({
  tableConstraints: { primaryKey: { columns: ['id'] }, ...(foreignKeys.length && { foreignKeys }) },
});

async function project(resources, files = ENVIRONMENTS) {
  const [cwd, { url, requests }] = [scratch(files), await fakeWarehouse(resources)];
  const run = (line) =>
    headrace(['schema', 'import', ...line.split(' '), '--bigquery-endpoint', url], { cwd });
  return { cwd, requests, run, check: () => headrace(['schema', 'check'], { cwd }) };
}

describe('schema import', { timeout: 60_000 }, () => {
  it('writes the tidiest files with GETs alone, and then finds nothing to do', async () => {
    const labels = { team: '', environment: 'prod', 'goog-terraform-provisioned': 'true' };
    const { cwd, run, check, requests } = await project({
      shop: { isCaseInsensitive: false, storageBillingModel: 'LOGICAL' },
      'shop.plain': table({ labels: {}, requirePartitionFilter: false, location: 'EU' }),
      'shop.labelled': table({ labels }),
      'shop.a': table(keyed(keyTo('acme-prod', 'b'), keyTo('acme-prod', 'elsewhere'))),
      'shop.b': table(keyed()),
      'shop.größe 1': table(),
      far: { location: 'us-east1', defaultTableExpirationMs: '4000000000000' },
      'far.t': table({ expirationTime: '4000000000001' }),
      empty: {},
    });
    expect(await run('shop far empty --env prod')).toMatchObject({ status: 0, stderr: '' });
    const names = 'empty far far.t shop shop.a shop.b shop.größe_1 shop.labelled shop.plain';
    const imported = names.split(' ').map((name) => [name.replace('_', ' '), ['prod']]);
    const schema = { fields: [ID] };
    const files = {
      'datasets/empty.json': {},
      'datasets/far.json': { location: 'us-east1', defaultTableExpirationMs: '4000000000000' },
      'tables/far/t.json': [ID],
      'tables/shop/plain.json': [ID],
      'tables/shop/größe 1.json': [ID],
      'tables/shop/labelled.json': { labels: { team: '' }, schema },
      'tables/shop/a.json': {
        ...keyed(keyTo(undefined, 'b'), keyTo('acme-prod', 'elsewhere')),
        schema,
      },
      'tables/shop/b.json': { ...keyed(), schema },
      'imported.json': Object.fromEntries(imported),
    };
    expect(catalogIn(cwd)).toEqual(files);
    expect(readFileSync(`${cwd}/schemas/imported.json`, 'utf8')).toBe(
      `{\n${imported.map(([name]) => `  "${name}": ["prod"]`).join(',\n')}\n}\n`,
    );
    expect((await check()).status).toBe(0);
    for (const line of ['shop far empty --env prod', '--check --env prod'])
      expect(await run(line)).toMatchObject({
        status: 0,
        stdout: expect.stringMatching(/^Matching: 3 datasets and 6 tables\.\n/),
      });
    expect(catalogIn(cwd)).toEqual(files);
    expect(new Set(requests.map(({ method }) => method))).toEqual(new Set(['GET']));
  });

  it('says what it passes over, and takes a shard that is named', async () => {
    const { cwd, run } = await project({
      shop: {},
      'shop.events_20260101': table(),
      'shop.events_20260102': table(),
      'shop.backup_20250101': table(),
      'shop.v': { type: 'VIEW', view: { query: 'SELECT a FROM [p:d.t]', useLegacySql: true } },
      'shop.snap': { type: 'SNAPSHOT' },
      'shop.tmp': table({ expirationTime: String(Date.now() + 3_600_000) }),
      linked: { type: 'LINKED' },
      _cache: {},
    });
    const { status, stdout } = await run('shop linked _cache _headrace --env prod');
    expect([status, stdout]).toMatchInlineSnapshot(`
      [
        0,
        "Written:
        schemas/tables/shop/backup_20250101.json

      Passed over:
        _cache: It is hidden, as BigQuery’s own datasets are. Name its tables to import them.
        _headrace: It holds the history of Headrace’s runs.
        linked: It is a linked dataset, whose tables belong to its publisher.
        shop.events_*: 2 date-sharded tables. To import one, name it: shop.events_20260102
        shop.snap: It is a snapshot, which no file can describe.
        shop.tmp: It expires within 7 days. Name it to import it.
        shop.v: It is a view in legacy SQL. Rewrite it in GoogleSQL to import it.

      Imported: 1 dataset and 1 table.
      schemas/imported.json records what matches its file, so a deploy of prod adopts it.
      ",
      ]
    `);
    expect((await run('shop.events_20260102 --env prod')).status).toBe(0);
    expect(catalogIn(cwd)['tables/shop/events_20260102.json']).toEqual([ID]);
    expect((await run('shop.v --env prod')).status).toBe(1);
  });

  it('fails for each table that it cannot import, and imports the others', async () => {
    const { cwd, run, check } = await project({
      shop: {},
      'shop.Orders': table(),
      'shop.orders': table(),
      'shop.closed': 403,
      'shop.bare': {},
      'shop.lake': table({ biglakeConfiguration: { storageUri: 'gs://b' } }),
      'shop.future': table({ hologram: 'on' }),
      'shop.pair': table(keyed(keyTo('other', 'x', ['id', 'note'])), [ID, NOTE]),
      'shop.ping': table(keyed(keyTo('acme-prod', 'pong'))),
      'shop.pong': table(keyed(keyTo('acme-prod', 'ping'))),
      [`shop.${'x'.repeat(251)}`]: table(),
    });
    const { status, stdout } = await run('shop shop.typo nowhere --env prod');
    expect([status, stdout.replace(/x{251}/, 'xxx').replace(/ Remove it, or use.*/, '')])
      .toMatchInlineSnapshot(`
        [
          1,
          "Written:
          schemas/tables/shop/Orders.json
          schemas/tables/shop/pair.json
          schemas/tables/shop/ping.json
          schemas/tables/shop/pong.json

        Cannot be imported:
          nowhere, shop.typo: It is not in acme-prod.
          shop.bare: [no-columns] The table has no columns. Add one, such as {"name": "id", "type": "STRING"}.
          shop.closed: Status 403. Reading it takes roles/bigquery.metadataViewer.
          shop.future: [unknown-key] "hologram" is not a known key here.
          shop.lake: [refused-key] "biglakeConfiguration" is refused: Headrace does not manage BigLake managed tables. If the table needs it, keep the table out of the catalog.
          shop.orders: Its name differs from Orders only in letter case, so on macOS and Windows the two would share a file.
          shop.xxx: Its name has over 250 bytes, too many for a file’s.

        Imported: 1 dataset and 4 tables. Failed: 1 dataset and 7 tables.
        schemas/imported.json records what matches its file, so a deploy of prod adopts it.
        ",
        ]
      `);
    expect(Object.keys(catalogIn(cwd)['imported.json'])).toEqual([
      'shop',
      'shop.Orders',
      'shop.pair',
      'shop.ping',
      'shop.pong',
    ]);
    expect((await check()).status).toBe(0);
    // The stack leaves alone the keys that it cannot state, so they are no drift.
    expect((await run('shop.pair shop.ping shop.pong --env prod --check')).status).toBe(0);
  });

  it('leaves a file that means the same, and neither overwrites nor records one that differs', async () => {
    const own = {
      'tables/shop/same.json': {
        deletionProtection: false,
        fields: [{ ...ID, type: 'string', checks: { pattern: '^a' } }],
      },
      'tables/shop/other.json': [ID],
    };
    const resources = { shop: {}, 'shop.same': table(), 'shop.other': table({}, [ID, NOTE]) };
    const { cwd, run } = await project(resources);
    writeFiles(`${cwd}/schemas`, own);
    expect(await run('shop --env prod')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(
        'schemas/tables/shop/other.json differs from acme-prod. A deploy of it would do this:\n  shop.other: drops-data [column-removed] Column "note" is removed.',
      ),
    });
    const imported = { shop: ['prod'], 'shop.same': ['prod'] };
    expect(catalogIn(cwd)).toEqual({ ...own, 'imported.json': imported });

    // A second environment has its own location, but must not change the first's dataset.
    resources.shop = { location: 'US', description: 'Dev.' };
    expect((await run('shop.same --env dev')).stdout).toContain('Changed: description.');
    resources.shop = { location: 'US' };
    expect((await run('shop.same --env dev')).status).toBe(0);
    const both = ['dev', 'prod'];
    expect(catalogIn(cwd)).toEqual({ ...own, 'imported.json': { shop: both, 'shop.same': both } });
  });

  it('works in an empty folder, and records once an environment has the project', async () => {
    const { cwd, run, check } = await project({ shop: {}, 'shop.t': table() }, {});
    expect((await run('shop --project acme-prod')).stdout).toContain('Nothing is recorded');
    const files = { 'datasets/shop.json': { location: 'EU' }, 'tables/shop/t.json': [ID] };
    expect(catalogIn(cwd)).toEqual(files);
    expect((await check()).status).toBe(0);
    writeFiles(cwd, ENVIRONMENTS);
    expect((await run('shop --project acme-prod')).status).toBe(0);
    const imported = { shop: ['prod'], 'shop.t': ['prod'] };
    expect(catalogIn(cwd)).toEqual({ ...files, 'imported.json': imported });
  });

  it('leaves whole files and a true record after a failure, and finishes on a rerun', async () => {
    const resources = { a: {}, 'a.t': table(), b: {}, 'b.t': 400 };
    const { cwd, run, check } = await project(resources);
    expect((await run('a b --env prod')).stderr).toContain('Cannot read acme-prod.b.t: Status 400');
    expect(catalogIn(cwd)).toEqual({});

    resources['b.t'] = table();
    writeFiles(cwd, { 'schemas/tables/b': 'in the way' });
    expect((await run('a b --env prod')).stderr).toContain('Cannot write schemas/tables/b/t.json');
    expect(catalogIn(cwd)).toEqual({
      'tables/a/t.json': [ID],
      'imported.json': { a: ['prod'], 'a.t': ['prod'] },
    });
    expect((await check()).status).toBe(0);
    rmSync(`${cwd}/schemas/tables/b`);
    expect((await run('a b --env prod')).status).toBe(0);
    expect(Object.keys(catalogIn(cwd)['imported.json'])).toEqual(['a', 'a.t', 'b', 'b.t']);
  });

  it('reports drift both ways with --check, where a dataset is deployed', async () => {
    const own = {
      'datasets/sandbox.json': { environments: ['dev'] },
      'datasets/absent.json': {},
      'tables/shop/gone.json': [ID],
      'tables/shop/changed.json': [ID, NOTE],
    };
    const { cwd, run } = await project({
      shop: { description: 'Live.' },
      'shop.changed': table(keyed()),
      'shop.extra': table(),
      sandbox: {},
    });
    writeFiles(`${cwd}/schemas`, own);
    const { status, stdout } = await run('--check --env prod');
    expect([status, stdout]).toMatchInlineSnapshot(`
      [
        1,
        "In acme-prod, but not in the catalog:
        shop.extra

      In the catalog, but not in acme-prod:
        absent
        shop.gone

      schemas/datasets/shop.json differs from acme-prod. A deploy of it would do this:
        shop: safe [settings-changed] Changed: description.

      schemas/tables/shop/changed.json differs from acme-prod. A deploy of it would do this:
        shop.changed: safe [column-added] Column "note" is added as STRING.
        shop.changed: safe [key-removed] The primary key (id) is removed.

      Without a file: 1 table. Different: 1 dataset and 1 table. Missing: 1 dataset and 1 table.
      ",
      ]
    `);
    expect((await run('sandbox --env prod')).stdout).toContain('keeps it out of prod');
    expect(catalogIn(cwd)).toEqual(own);
  });

  it('reads at most eight tables at once', async () => {
    const tables = Array.from({ length: 40 }, (_, at) => ({
      tableReference: { tableId: `t${at}` },
    }));
    let most = 0;
    const { url, waiting } = await fakeServer(async ({ url }) => {
      most = Math.max(most, waiting.size);
      await setTimeout(20);
      if (url.pathname.endsWith('/tables')) return [200, { tables }];
      return [200, url.pathname.includes('/tables/') ? table() : { location: 'EU' }];
    });
    const args = ['schema', 'import', 'd', '--project', 'p', '--bigquery-endpoint', url];
    expect((await headrace(args, { cwd: scratch() })).stdout).toContain('40 tables');
    expect(most).toBeGreaterThan(1);
    expect(most).toBeLessThanOrEqual(8);
  });

  it.each([
    ['shop', 'give --env NAME or --project PROJECT'],
    ['--env prod', 'Name the datasets or tables'],
    ['../x --env prod', 'names no dataset or table'],
    ['other.shop.t --env prod', 'is not in acme-prod'],
    ['shop --env prod --project other', 'is the project acme-prod, not other'],
  ])('refuses %s before it asks anything', async (line, words) => {
    const { run, requests } = await project({});
    expect(await run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
    expect(requests).toEqual([]);
  });
});

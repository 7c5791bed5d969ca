import { execFile } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { readCatalog } from '@headrace/catalog';
import { commit, repository, scratch, workspaceRoot } from '@headrace/test-support';
import released from '../google/released-stack.json';
import { guardedDeploy } from '../guard/guarded-deploy';
import { fakeBigQuery, liveTable, planFor } from './project.test-util';
import { tablesToDeploy } from './tables-to-deploy';

/** `b<a` is a column b that was a. */
const file = (...columns: string[]) =>
  columns.map((column) => {
    const [name, old] = column.split('<');
    return { name, type: 'STRING', was: old && { name: old } };
  });
const approval = (rule: string, column: string | null = null) => ({
  table: 'd.t',
  rule,
  column,
  reason: 'Meant.',
});
const namesIn = (table) => table.schema.fields.map(({ name }) => name);
const verbOf = (sql: string) => /RENAME|DROP|SNAPSHOT/.exec(sql)?.[0] ?? sql;

async function deploy(live, files, options = {}) {
  const { approvals = [], planOnly = false, twist, refuses, stalePlan } = options;
  const events: string[] = [];
  const { url, requests } = await fakeBigQuery(
    live,
    (sql) => events.push(verbOf(sql)) > 0 && !refuses?.test(sql),
  );
  const entries = Object.entries(files).map(([name, each]) => [`tables/d/${name}.json`, each]);
  const { tables } = readCatalog(scratch(Object.fromEntries(entries)));
  const [said, first] = [[], planFor(tables, live, twist)];
  const error = await guardedDeploy(
    {
      ...{ folder: scratch(), bucketPrefix: '', base: 'b', approvals, planOnly, tables },
      cloud: { project: 'p', bigqueryEndpoint: url, deadlineMs: 5000 },
      say: (text) => said.push(text),
    },
    ([verb]) => {
      if (verb === 'plan' || verb === 'apply') events.push(verb);
      return stalePlan ? first : planFor(tables, live, twist);
    },
  ).catch(({ message }) => message);
  return { events: events.join(' '), error, said: said.join('\n'), requests };
}

it('renames before the plan that it applies, and only once', async () => {
  const [live, files] = [{ t: liveTable('id', 'a') }, { t: file('id', 'b<a', 'new') }];
  expect(await deploy(live, files)).toMatchObject({ events: 'plan RENAME plan apply' });
  expect(namesIn(live.t)).toEqual(['id', 'b']);
  expect(await deploy(live, files)).toMatchObject({ events: 'plan apply', requests: [] });
});

it('shows the steps in a plan, from the table’s settings alone', async () => {
  const { events, error, said, requests } = await deploy(
    { t: liveTable('a', 'gone') },
    { t: file('b<a') },
    { planOnly: true, approvals: [approval('column-removed', 'gone')] },
  );
  expect([events, error]).toEqual(['plan', undefined]);
  expect(said).toMatch(/snapshot[^]*DROP COLUMN `gone`[^]*RENAME COLUMN `a` TO `b`/);
  expect(requests.map(({ method, url }) => `${method} ${url.pathname.split('/d/')[1]}`)).toEqual([
    'GET tables/t',
    'GET tables/t/rowAccessPolicies',
  ]);
});

const expiring = (expiration_ms) => ({ time_partitioning: [{ type: 'DAY', expiration_ms }] });
it.each([
  ['a drop in another table', { u: file('a') }, {}, 'column-removed'],
  ['a drop beside it', { t: file('b<a') }, {}, 'column-removed'],
  ['an undeclared rename beside it', { t: file('b<a', 'y') }, {}, '"was": { "name": "x" }'],
  ['another cause to replace', {}, { replacedFor: 'project' }, 'because of project'],
  ['an expiry', {}, { before: expiring(9), after: expiring(1) }, 'partition-expiry-shortened'],
  ['an import', {}, { importing: { id: 't' } }, 'Deploy its import first'],
])('migrates nothing when the guard would stop %s', async (_, files, twist, words) => {
  for (const planOnly of [false, true]) {
    const live = { t: liveTable('a', 'x'), u: liveTable('a', 'x') };
    expect(
      await deploy(live, { t: file('b<a', 'x'), ...files }, { twist, planOnly }),
    ).toMatchObject({
      events: 'plan',
      error: expect.stringContaining(words),
    });
  }
});

it('takes no key for lost that only the replacement would lose', async () => {
  const before = {
    encryption_configuration: [{ kms_key_name: 'of-the-dataset' }],
    table_constraints: [
      {
        foreign_keys: [
          {
            referenced_table: [{ project_id: 'p', dataset_id: 'd', table_id: 'u' }],
            column_references: [{ referencing_column: 'x', referenced_column: 'x' }],
          },
        ],
      },
    ],
  };
  const referencedTable = { datasetId: 'd', tableId: 'u' };
  const columnReferences = [{ referencingColumn: 'x', referencedColumn: 'x' }];
  const plan = (tableConstraints) =>
    deploy(
      { t: liveTable('a', 'x') },
      {
        t: { schema: { fields: file('b<a', 'x') }, tableConstraints },
        u: {
          schema: { fields: [{ name: 'x', type: 'STRING', mode: 'REQUIRED' }] },
          tableConstraints: { primaryKey: { columns: ['x'] } },
        },
      },
      { twist: { before }, planOnly: true },
    );
  const foreignKeys = [{ referencedTable, columnReferences }];
  expect((await plan({ foreignKeys })).error).toBeUndefined();
  expect((await plan(undefined)).error).toContain('live-key-removed');
});

it('lets no approval replace a table whose migration the second plan does not show', async () => {
  const { events, error } = await deploy(
    { t: liveTable('a') },
    { t: file('b<a') },
    {
      stalePlan: true,
      approvals: [approval('column-renamed', 'a')],
      twist: { before: { deletion_protection: false } },
    },
  );
  expect(events).toBe('plan RENAME plan');
  expect(error).toMatch(/after the migration[^]*"a" have not been carried over/);
});

it('drops after a snapshot, so that a later merge’s new column replaces nothing', async () => {
  const live = { t: liveTable('id', 'fax') };
  const approvals = [approval('column-removed', 'fax')];
  const { events, said } = await deploy(live, { t: file('id', 'email') }, { approvals });
  expect([events, namesIn(live.t)]).toEqual(['plan SNAPSHOT DROP plan apply', ['id']]);
  expect(said).toContain('CREATE OR REPLACE TABLE `p.d.t` CLONE `p.d.t__before_');
});

it.each([
  [file('b'), approval('column-renamed', 'a'), { before: { deletion_protection: false } }],
  [file('a'), approval('partition-expiry-shortened'), { before: expiring(9), after: expiring(1) }],
])('applies an approved loss only once it has a snapshot (%#)', async (t, approved, twist) => {
  const run = (more) =>
    deploy({ t: liveTable('a') }, { t }, { approvals: [approved], twist, ...more });
  expect(await run({})).toMatchObject({
    events: 'plan SNAPSHOT apply',
    said: expect.stringContaining('CLONE'),
  });
  expect(await run({ refuses: /SNAPSHOT/ })).toMatchObject({
    events: 'plan SNAPSHOT',
    error: expect.stringContaining('Cannot take a snapshot'),
  });
  expect(await run({ planOnly: true })).toMatchObject({
    said: expect.stringContaining('takes a snapshot of d.t'),
    events: 'plan',
  });
});

it('finishes a swap that stopped half-way, from a commit that has added a column', async () => {
  const live = { t: liveTable('a', 'b') };
  const stopped = await deploy(live, { t: file('b<a', 'a<b') }, { refuses: /TO `a`/ });
  expect(stopped).toMatchObject({ events: 'plan RENAME RENAME', error: expect.any(String) });
  const later = { t: file('b<a', 'a<b', 'c') };
  expect((await deploy(live, later)).events).toBe('plan RENAME plan apply');
  expect((await deploy(live, later)).events).toBe('plan apply');
  expect(namesIn(live.t)).toEqual(['b', 'a']);
});

it('leaves alone a table that is new, or that Terraform does not manage', async () => {
  const files = { t: file('b<a'), fresh: file('b<a', 'a<b') };
  expect(
    await deploy({ t: liveTable('a') }, files, { twist: { isUnmanaged: true } }),
  ).toMatchObject({ events: 'plan apply', requests: [] });
});

it('takes the tables of its own environment, with what they inherit', () => {
  const catalogFolder = scratch({
    'tables/d/t.json': file('b<a'),
    'datasets/d.json': { defaultCollation: 'und:ci' },
    'tables/elsewhere/t.json': file('b<a'),
    'datasets/elsewhere.json': { environments: ['dev'] },
  });
  const catalog = readCatalog(catalogFolder);
  expect(tablesToDeploy({ catalog, catalogFolder, environment: 'prod' })).toMatchObject([
    { id: 'd.t', fields: [{ collation: 'und:ci', was: [{ name: 'a' }] }] },
  ]);
});

it('asks BigQuery about one table of a thousand', async () => {
  const names = Array.from({ length: 1000 }, (_, n) => `t${n}`);
  const live = Object.fromEntries(names.map((name) => [name, liveTable('b')]));
  const files = Object.fromEntries(names.map((name) => [name, file('b<a')]));
  const { requests } = await deploy({ ...live, t7: liveTable('a') }, files, { planOnly: true });
  expect(requests.map(({ url }) => url.pathname.split('/')[8])).toEqual(['t7', 't7']);
});

it('runs as a command, and follows two renames that were merged since the base', async () => {
  const T = 'schemas/tables/d/t.json';
  const cwd = repository({ [T]: file('a'), 'infra/environments.json': released.environments });
  const base = commit(cwd);
  commit(cwd, { [T]: file('b<a') });
  commit(cwd, { [T]: file('c<b') });
  const live = { t: liveTable('a') };
  const { tables } = readCatalog(`${cwd}/schemas`);
  const [name] = Object.keys(released.environments.environments);

  const tools = scratch({
    terraform:
      '#!/bin/sh\ncd "$(dirname "$0")"\necho "$1" >> calls\n[ "$1" != show ] || cat plan\n',
    plan: planFor(tables, live),
  });
  chmodSync(`${tools}/terraform`, 0o755);
  const { url } = await fakeBigQuery(live, () => {
    writeFileSync(`${tools}/plan`, planFor(tables, { t: liveTable('c') }));
    return true;
  });
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [
      ...['--import', pathToFileURL(require.resolve('tsx')).href],
      ...[`${workspaceRoot}/infra/src/deploy.ts`, '--env', name, '--base', base],
    ],
    {
      cwd,
      env: {
        ...process.env,
        TSX_TSCONFIG_PATH: `${workspaceRoot}/tsconfig.json`,
        TERRAFORM_BINARY_NAME: `${tools}/terraform`,
        HEADRACE_BIGQUERY_ENDPOINT: url,
      },
    },
  );
  expect(stdout).toContain('RENAME COLUMN `a` TO `c`');
  expect(namesIn(live.t)).toEqual(['c']);
  expect(readFileSync(`${tools}/calls`, 'utf8')).toMatch(/plan\nshow\nplan\nshow\napply\n$/);
});

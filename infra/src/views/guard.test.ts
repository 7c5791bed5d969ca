import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { lacks, scratch } from '@headrace/test-support';
import { adoptAuthorisations } from '../guard/adopt-authorisations';
import { guardedDeploy } from '../guard/guarded-deploy';
import { judgePlan } from '../guard/judge-plan';
import { fakeBigQuery, liveTable } from '../migrate/project.test-util';
import { terraform } from '../terraform/run.test-util';
import { queriesOf } from './queries';

const NAME = { dataset_id: 'd', table_id: 't', deletion_protection: false };
const columns = (...names) => JSON.stringify(liveTable(...names).schema.fields);
const TABLE = { ...NAME, schema: columns('a') };
const view = (query = 'SELECT a FROM d.u', key = 'view') => ({ ...TABLE, [key]: [{ query }] });
const stored = (query?) => view(query, 'materialized_view');
const change = (actions, before, after, more = {}, type = 'google_bigquery_table') => ({
  address: `${type}.t`,
  type,
  change: { actions: actions.split(' '), before, after, ...more },
});
const ACCESS = {
  project: 'p',
  dataset_id: 'raw',
  view: [{ project_id: 'p', dataset_id: 'd', table_id: 't' }],
};
const access = (actions, before, after) =>
  change(actions, before, after, {}, 'google_bigquery_dataset_access');
const approval = (rule, column = null) => ({ table: 'd.t', rule, column, reason: 'Meant.' });
const viewColumns = new Map([['d.t', liveTable('A', 'c').schema.fields]]);
const blocked = (plan, approvals = []) =>
  judgePlan(plan, approvals, { bucketPrefix: '', viewColumns }).map(({ rule, column }) =>
    approval(rule, column),
  );

it.each([
  [[change('delete', view(), null), access('delete', ACCESS, null)], 'view-removed'],
  [[change('delete', stored(), null)], 'view-removed'],
  [[change('no-op', view(), view()), access('delete', ACCESS, null)], 'view-unauthorized'],
  [
    [change('update', { ...view(), schema: columns('a', 'b') }, view())],
    'view-column-removed',
    'b',
  ],
  [[change('delete create', TABLE, view())], 'kind-changed'],
  [
    [
      change('delete create', TABLE, stored(), {
        replace_paths: [['materialized_view', 0, 'query']],
      }),
    ],
    'kind-changed',
  ],
  [[change('delete create', view(), TABLE)], 'kind-changed'],
])('stops plan %# until it is approved', (plan, rule, column?) => {
  expect(blocked(plan)).toEqual([approval(rule, column)]);
  expect(blocked(plan, [approval(rule, column)])).toEqual([]);
});

it('lets a view be changed or replaced, but no table go as a view', () => {
  const replaced = [
    change('delete create', stored(), stored('SELECT 1')),
    access('delete create', ACCESS, ACCESS),
  ];
  expect(
    blocked([
      ...replaced,
      change('update', view(), view('SELECT 1')),
      change('delete create', view(), stored()),
    ]),
  ).toEqual([]);
  const all = [approval('view-removed'), approval('kind-changed')];
  for (const plan of [
    change('delete', TABLE, null),
    change('delete create', { ...TABLE, deletion_protection: true }, view()),
  ])
    expect(blocked([plan], all)).toEqual([approval('blocked-by-guard')]);
});

/** Deploys with a Terraform that gives these plans in turn, and returns all that was done. */
async function deploy(plans, more = {}) {
  const [folder, done] = [scratch(), []];
  const { url } = await fakeBigQuery(
    { t: liveTable('a') },
    (sql) => done.push(sql.slice(0, 15)) > 0,
  );
  const standIn = ([command, ...args]) => {
    if (command === 'show')
      return JSON.stringify({
        format_version: '1.2',
        planned_values: {},
        resource_changes: plans.shift(),
      });
    if (args[0] === 'pull') return '{"serial": 1, "resources": []}';
    done.push([command, ...args.filter((each) => /^-replace|^push/.test(each))].join(' '));
    return '';
  };
  const cloud = { project: 'p', bigqueryEndpoint: url };
  const usual = {
    folder,
    bucketPrefix: '',
    approvals: [],
    base: 'b',
    planOnly: false,
    tables: [],
    cloud,
    say() {},
  };
  await guardedDeploy({ ...usual, ...more }, standIn).catch(({ message }) => done.push(message));
  return done.slice(2);
}

it('makes a view of a table only once approved, by a replacement behind a snapshot', async () => {
  const plans = () => [[change('update', TABLE, view())], [change('delete create', TABLE, view())]];
  const planning = ['plan', 'plan -replace=google_bigquery_table.t'];
  expect(await deploy(plans())).toEqual([
    ...planning,
    expect.stringContaining('All its rows are deleted'),
  ]);
  expect(await deploy(plans(), { approvals: [approval('kind-changed')] })).toEqual([
    ...planning,
    'CREATE SNAPSHOT',
    'apply',
  ]);
});

it('imports a view that names its project, and adopts its authorisation, but no other query', async () => {
  const catalog = {
    views: [{ id: 'd.t', sql: 'SELECT a FROM d.u' }],
    imported: new Map([['d.t', ['prod']]]),
  };
  const queries = await queriesOf(catalog, { project: 'acme-prod' });
  const importing = (before, after) => [
    change('update', before, after, { importing: {} }),
    access('create', null, ACCESS),
  ];
  const same = importing(
    view('SELECT a FROM `acme-prod`.d.u;\n'),
    view('SELECT a FROM d.u\n-- Headrace: columns 12'),
  );
  expect(await deploy([same, same], { queries })).toEqual(['plan', 'state push', 'plan', 'apply']);
  expect(await deploy([same], { queries, planOnly: true })).toEqual(['plan']);
  const other = stored('SELECT a FROM `elsewhere.d.u`');
  expect(await deploy([importing(other, other)], { queries })).toEqual([
    'plan',
    expect.stringContaining('Its import would also change it'),
  ]);
});

it.skipIf(lacks('terraform'))('enters an authorisation in a state that Terraform takes', () => {
  const cwd = scratch({ 'main.tf.json': { resource: { terraform_data: { kept: {} } } } });
  terraform(cwd, 'apply', '-auto-approve');
  adoptAuthorisations((args) => terraform(cwd, ...args), cwd, [access('create', null, ACCESS)]);
  expect(terraform(cwd, 'state', 'list')).toBe(
    'google_bigquery_dataset_access.t\nterraform_data.kept\n',
  );
  const [adopted] = JSON.parse(readFileSync(`${cwd}/terraform.tfstate`, 'utf8')).resources;
  expect(adopted.instances[0].attributes).toEqual({ ...ACCESS, id: 'projects/p/datasets/raw' });
  expect(existsSync(`${cwd}/adopting.tfstate`)).toBe(false);
});

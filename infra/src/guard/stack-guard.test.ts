// Real Terraform on the stacks' own guard, with `terraform_data` standing in for each table.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { lacks, scratch } from '@headrace/test-support';
import released from '../google/released-stack.json';
import { synthesize } from '../google/synth.test-util';
import { logicalId } from '../terraform/logical-id';
import { runTerraform } from '../terraform/run.test-util';
import { TYPE_LETTERS } from './declared-moves';
import { STAND_DOWN } from './stack-guard';
import { synthStandIns } from './stand-in-stack';

/** A name, `{ name: [its fields] }`, or a column with its `was`. */
const field = (column) =>
  typeof column === 'string'
    ? { name: column, type: 'STRING' }
    : column.was
      ? { type: 'STRING', ...column }
      : {
          name: Object.keys(column)[0],
          type: 'RECORD',
          fields: Object.values(column).flat().map(field),
        };
const approval = (column: string | null, rule = 'column-removed', table = 's.t') => ({
  table,
  rule,
  column,
  reason: 'Unused.',
});

const VIEW = 'SELECT 1 AS a';

function project() {
  const outdir = scratch();
  const state = { path: `${outdir}/state/terraform.tfstate` };
  return (tables: object, approvals = [], { args = ['apply', '-auto-approve'], ...rest } = {}) => {
    const files = Object.entries(tables).map(([name, columns]) =>
      columns === VIEW
        ? [`views/s/${name}.sql`, VIEW]
        : [`tables/s/${name}.json`, columns.map(field)],
    );
    const catalogFolder = scratch({ ...Object.fromEntries(files), 'approvals.json': approvals });
    const cwd = synthStandIns({ catalogFolder, outdir, state, ...rest });
    const terraform = (...words: string[]) => runTerraform(cwd, ...words, '-input=false');
    if (!existsSync(`${cwd}/.terraform`)) expect(terraform('init')).toMatchObject({ status: 0 });
    const { status, stdout, stderr } = terraform(...args);
    const asked = [...stderr.matchAll(/\{ "table".*\}/g)].map(([entry]) => JSON.parse(entry));
    if (asked.length)
      expect([status, stdout]).toEqual([1, expect.not.stringMatching(/(Creat|Modify|Destroy)ing/)]);
    const refused = asked.map(({ table, rule, column }) => `${table} ${rule} ${column}`);
    const pending = stderr.match(/(?<=^ {2})s\.\w+: column .* (is renamed to|becomes) .*/gm) ?? [];
    return {
      outcome: status === 0 ? 'applied' : [...refused, ...pending].join('; ') || stderr,
      stdout,
      stderr,
      asked,
      state: state.path,
    };
  };
}
const renamed = (name: string, old: string) => ({ name, was: { name: old } });
const retyped = (name: string) => ({ name, type: 'INTEGER', was: { type: 'STRING' } });
const applying = (...flags: string[]) => ({ args: ['apply', '-auto-approve', ...flags] });

describe.skipIf(lacks('terraform'))('plain terraform apply', () => {
  it('deletes a view once that is approved, and never makes a view of a table', () => {
    const deploy = project();
    expect(deploy({ t: ['a'], v: VIEW }).outcome).toBe('applied');
    expect(deploy({ t: ['a'] }).outcome).toBe('s.v view-removed null');
    const any = ['kind-changed', 'table-removed'].map((rule) => approval(null, rule));
    expect(deploy({ t: VIEW, v: ['a'] }, any).outcome).toMatch(
      /a view a table[^]*s\.t\n.*s\.v\n[^]*nx deploy infra/,
    );
    expect(deploy({ t: ['a'] }, [approval(null, 'view-removed', 's.v')]).outcome).toBe('applied');
  });

  it('refuses a drop until it is approved, and again once the column is back', () => {
    const deploy = project();
    const once = [approval('b')];
    expect(deploy({ t: ['a', 'b'] }).outcome).toBe('applied');
    const refusal = deploy({ t: ['a'], fresh: ['a'] });
    expect(refusal.outcome).toBe('s.t column-removed b');
    expect(refusal.stderr).toContain('s.t: column b is dropped');
    expect(deploy({ t: ['a'] }, refusal.asked).outcome).toBe('s.t column-removed b');
    expect(deploy({ t: ['a'] }, once).outcome).toBe('applied');
    const plan = { args: ['plan', '-lock=false'] };
    expect(deploy({ t: ['a'] }, once, plan).stdout).toContain('No changes.');
    const { stdout } = deploy({ t: ['a', 'b'] }, once);
    expect(stdout).toMatch(/Outputs:\s+column_record = <sensitive>\s*$/);
    expect(deploy({ t: ['a'] }, once, plan).outcome).toBe('s.t column-removed b');
    expect(deploy({ t: ['a'] }, [...once, ...once]).outcome).toBe('applied');
  });

  it('asks for the approvals that schema diff asks for, with names as text', () => {
    const deploy = project();
    const odd = 'größe % <1> & #TfToken';
    deploy({
      t: ['a', odd, { r: ['x', { deep: ['y', 'z'] }] }, { whole: ['x'] }, { flat: ['x'] }],
      'u v': ['a', 'Old'],
    });
    const after = { t: ['a', { r: ['x', 'new', { deep: ['y'] }] }, 'flat'], 'u v': ['a', 'old'] };
    const { outcome, asked } = deploy(after, [approval('Old', 'column-removed', 's.u v')]);
    expect(outcome.split('; ')).toEqual([
      `s.t column-removed ${odd}`,
      's.t nested-column-removed r.deep.z',
      's.t column-removed whole',
      's.t type-changed flat',
      's.u v column-renamed Old',
    ]);
    const reasoned = asked.map((entry) => ({ ...entry, reason: 'Unused.' }));
    expect(deploy(after, reasoned).outcome).toBe('applied');
  });

  it('takes an approval that was deployed ahead, among other changes', () => {
    const deploy = project();
    const ahead = [approval('b', 'clustering-column-removed')];
    deploy({ t: ['a', 'b', 'c'] });
    deploy({ t: ['a', 'b', 'c'] }, ahead);
    deploy({ t: ['a', 'b', 'c', 'd'] }, ahead);
    expect(deploy({ t: ['d', 'a'] }, [approval('c'), ...ahead]).outcome).toBe('applied');
  });

  it('lets a table go once that is approved, and come back with other columns', () => {
    const deploy = project();
    const moved = [approval(null, 'table-moved')];
    deploy({ t: ['a', 'b'] });
    expect(deploy({ u: ['a', 'b'] }).outcome).toBe('s.t table-removed null');
    expect(deploy({ u: ['a', 'b'] }, moved).outcome).toBe('applied');
    expect(deploy({ t: ['a'], u: ['a', 'b'] }, moved).outcome).toBe('applied');
  });

  it('guards what a failed apply did add, and allows the retry', () => {
    const deploy = project();
    const [after, approved] = [{ t: ['a'], u: ['a', 'new'] }, [approval('b')]];
    deploy({ t: ['a', 'b'], u: ['a'] });
    expect(deploy(after, approved, { failing: 's.t' }).outcome).toContain('local-exec');
    expect(deploy({ ...after, u: ['a'] }, approved).outcome).toBe('s.u column-removed new');
    expect(deploy(after, approved).outcome).toBe('applied');
  });

  it('loses no column to -target or -refresh-only', () => {
    const deploy = project();
    const onlyU = applying(`-target=terraform_data.${logicalId('table', 's.u')}`);
    deploy({ t: ['a', 'b'], u: ['a'] });
    expect(deploy({ t: ['a'], u: ['a'] }, [], onlyU).outcome).toBe('s.t column-removed b');
    expect(deploy({ t: ['a', 'b'], u: ['a', 'new'] }, [], onlyU).outcome).toBe('applied');
    const after = { t: ['a'], u: ['a'], unmade: ['a'] };
    expect(deploy(after, [], applying('-refresh-only')).outcome).toBe('applied');
    expect(deploy({ t: ['a'], u: ['a'] }).outcome).toBe(
      's.t column-removed b; s.u column-removed new',
    );
  });

  it('starts its record on a state that has none, where old approvals are spent', () => {
    const deploy = project();
    const old = [approval('b')];
    deploy({ t: ['a', 'b'] }, old, { isGuarded: false });
    expect(deploy({ t: ['a', 'b'] }, old, applying('-refresh-only')).outcome).toBe('applied');
    expect(deploy({ t: ['a', 'b'] }, old).outcome).toBe('applied');
    expect(deploy({ t: ['a'] }, old).outcome).toBe('s.t column-removed b');
  });

  it('leaves the verdict to the plan guard, and keeps its record', () => {
    const deploy = project();
    deploy({ t: ['a', 'b'] });
    expect(deploy({ t: ['a', 'c'] }, [], applying(`-var=${STAND_DOWN}=true`)).outcome).toBe(
      'applied',
    );
    expect(deploy({ t: ['a'] }).outcome).toBe('s.t column-removed c');
  });

  const swapped = [renamed('a', 'b'), renamed('b', 'a')];
  const before = { t: ['a', 'b'], u: ['a', 'b'], v: [{ r: ['x'] }, 'b', 'a'], w: ['a'] };
  const declared = {
    t: [renamed('b', 'A'), renamed('größe %', 'b')],
    u: swapped,
    v: [{ r: ['x'] }, 'b', retyped('a')],
    w: ['a', renamed('c', 'a')],
    fresh: swapped,
  };
  const PENDING = [
    's.t: column b is renamed to größe %',
    's.u: column b is renamed to a',
    's.u: column a is renamed to b',
    's.v: column a becomes INTEGER',
    's.w: column a is renamed to c',
  ].join('; ');

  it('refuses a pending migration, whatever is approved, until the deploy has run it', () => {
    const deploy = project();
    deploy(before);
    const refusal = deploy(declared, [approval('a', 'column-renamed')]);
    expect(refusal.outcome).toBe(PENDING);
    expect(refusal.stderr).toMatch(/HEADRACE_ENV=tables .* npx nx deploy infra/);
    expect(deploy(declared, [], applying(`-var=${STAND_DOWN}=true`)).outcome).toBe('applied');
    expect(deploy(declared).stdout).toContain('No changes.');
    expect(deploy({ ...declared, t: ['b', 'größe %'] }).stdout).toContain('No changes.');
    expect(deploy({ ...declared, w: [renamed('c', 'a')] }).outcome).toBe('s.w column-removed a');
  });

  it('refuses it too with a record that has only names', () => {
    const deploy = project();
    const { state } = deploy(before);
    const stored = JSON.parse(readFileSync(state, 'utf8'));
    const { columns, spent } = JSON.parse(stored.outputs.column_record.value);
    stored.outputs.column_record.value = JSON.stringify({ columns, spent });
    writeFileSync(state, JSON.stringify(stored));
    expect(deploy(declared).outcome).toBe(PENDING);
    expect(deploy(before).outcome).toBe('applied');
  });

  it('lets a stack that migrates do so, but not drop a column beside it', () => {
    const deploy = project();
    const local = { migrates: true };
    deploy({ ...before, x: ['a', 'b'] }, [], local);
    const after = { ...declared, x: [renamed('c', 'a')] };
    expect(deploy(after, [], local).outcome).toBe('s.x column-removed b');
    expect(deploy({ ...after, x: ['b', 'c'] }, [], local).stderr).toContain('"was": { "name"');
    const dropped = [approval('b', 'column-removed', 's.x')];
    expect(deploy({ ...after, x: [...after.x, 'new'] }, dropped, local).outcome).toBe('applied');
  });

  it('names the first of many', () => {
    const deploy = project();
    deploy({ t: Array.from({ length: 31 }, (_, n) => `c${n}`) });
    const { asked, stderr } = deploy({ t: ['c0'] });
    expect([asked.length, stderr]).toEqual([20, expect.stringContaining('and 10 more')]);
  });
});

it('stands before every table of a Google stack, and reads that stack’s state', () => {
  const { stack, folder } = synthesize(released.catalog, released.environments);
  expect(stack.data.terraform_remote_state.own.config).toEqual(stack.terraform.backend.gcs);
  const { columns } = JSON.parse(
    readFileSync(`${folder}/${stack.locals.guard_files.split('"')[1]}`, 'utf8'),
  );
  const tables = Object.values(stack.resource.google_bigquery_table);
  expect(Object.keys(columns)).toHaveLength(tables.length);
  for (const { dataset_id } of tables) {
    const dataset = stack.resource.google_bigquery_dataset[String(dataset_id).split('.')[1]];
    expect(dataset.depends_on).toContain('terraform_data.column_guard');
  }
});

it('has a letter of its own for each type', () => {
  expect([...new Set(Object.values(TYPE_LETTERS))].join('')).toBe('syifbnNTdtDgjrRI');
});

it('labels a table whose columns swap names, if there is room', () => {
  const fields = [renamed('a', 'b'), renamed('b', 'a')].map(field);
  const labelsWith = (count: number) => {
    const labels = Object.fromEntries(Array.from({ length: count }, (_, n) => [`l${n}`, 'x']));
    const catalog = { 'tables/s/t.json': { schema: { fields }, labels } };
    const { resource } = synthesize(catalog, released.environments).stack;
    const table = resource.google_bigquery_table[logicalId('table', 's.t')];
    expect(table.schema).not.toContain('was');
    return Object.keys(table.labels);
  };
  expect(labelsWith(1).sort()).toEqual([expect.stringMatching(/^headrace-swap-/), 'l0']);
  expect(() => labelsWith(63)).toThrow(/s\.t would have 6\d labels.*limit is 64/);
});

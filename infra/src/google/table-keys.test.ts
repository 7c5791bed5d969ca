import { expect, it } from 'vitest';
import { logicalId } from '../terraform/logical-id';
import released from './released-stack.json';
import { synthesize } from './synth.test-util';

const environments = { ...released.environments, githubRepositoryId: '42' };
const [{ project }] = Object.values(environments.environments);
const table = (...targets: [string, string?][]) => ({
  fields: [{ name: 'id', type: 'STRING', checks: { enum: ['a'] } }],
  tableConstraints: {
    primaryKey: { columns: ['ID'] },
    foreignKeys: targets.map(([tableId, projectId]) => ({
      referencedTable: { projectId, datasetId: 'd', tableId },
      columnReferences: [{ referencingColumn: 'id', referencedColumn: 'id' }],
    })),
  },
});

function synth(tables: object) {
  const files = Object.entries(tables).map(([name, file]) => [`tables/d/${name}.json`, file]);
  const { stack, warnings } = synthesize(Object.fromEntries(files), environments);
  const resources = Object.keys(tables).map(
    (name) => stack.resource.google_bigquery_table[logicalId('table', `d.${name}`)],
  );
  return { resources, warnings };
}
const address = (name: string) => `google_bigquery_table.${logicalId('table', `d.${name}`)}`;

it('applies keys after the tables that they refer to, and never the checks', () => {
  const {
    resources: [a, b],
    warnings,
  } = synth({ a: table(['b'], ['a', 'other']), b: table() });
  const key = (project_id: string, table_id: string) => ({
    referenced_table: { project_id, dataset_id: 'd', table_id },
    column_references: { referencing_column: 'id', referenced_column: 'id' },
  });
  expect(a.table_constraints).toEqual({
    primary_key: { columns: ['id'] },
    foreign_keys: [key(project, 'b'), key('other', 'a')],
  });
  expect(b.table_constraints).toEqual({ primary_key: { columns: ['id'] } });
  expect([a.depends_on, b.depends_on, warnings]).toEqual([[address('b')], undefined, []]);
  expect(a.schema).toBe('[{"name":"id","type":"STRING","mode":"NULLABLE"}]');
});

it('leaves out a key to the table itself, and the one that closes a circle', () => {
  const { resources, warnings } = synth({
    a: table(['a', project], ['b']),
    b: table(['c', project]),
    c: table(['a']),
  });
  expect(resources.map(({ depends_on }) => depends_on)).toEqual([
    [address('b')],
    [address('c')],
    undefined,
  ]);
  expect(resources.map(({ lifecycle }) => lifecycle?.ignore_changes)).toEqual([
    undefined,
    undefined,
    ['table_constraints[0].foreign_keys'],
  ]);
  expect(resources[2].table_constraints).not.toHaveProperty('foreign_keys');
  expect(warnings).toEqual([
    expect.stringContaining('from a table to itself'),
    expect.stringContaining('circle, so the foreign key from d.c to d.a is left out'),
  ]);
});

it('leaves alone the live keys of a table whose only key has several columns', () => {
  const [key] = table(['u', 'other']).tableConstraints.foreignKeys;
  key.columnReferences.push({ referencingColumn: 'b', referencedColumn: 'b' });
  const fields = ['id', 'b'].map((name) => ({ name, type: 'STRING' }));
  const { resources } = synth({ a: { fields, tableConstraints: { foreignKeys: [key] } } });
  expect(resources[0].lifecycle).toMatchObject({ ignore_changes: ['table_constraints'] });
});

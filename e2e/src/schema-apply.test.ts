import { expect, it } from 'vitest';
import { headrace, queryRows, scratch, writeFiles } from '@headrace/test-support';

const T = 'schemas/tables/d/t.json';
const [id, note] = [
  { name: 'id', type: 'INT64' },
  { name: 'note', type: 'STRING' },
];
const APPROVAL = { table: 'd.t', rule: 'column-removed', column: 'note', reason: 'Unused.' };

it('the local warehouse follows the verdicts', async () => {
  const detail = (...fields: object[]) => ({ name: 'detail', type: 'RECORD', fields });
  const cwd = scratch({
    [T]: [{ ...id, mode: 'REQUIRED' }, note, detail(id)],
    'a.csv': 'id;note;detail\n1;x;{"id":5}',
    'b.csv': 'id\n2',
  });
  const append = (file: string) =>
    headrace(['run', 'csv-load', '--table=d.t', '--write=append', '--input-csv', file], { cwd });
  await append('a.csv');

  const grown = [{ name: 'tags', type: 'STRING', mode: 'REPEATED' }, id, detail(note, id)];
  writeFiles(cwd, { [T]: [...grown, note] });
  await append('b.csv');
  const rows = [
    { tags: [], id: 1, detail: { note: null, id: 5 } },
    { tags: [], id: 2, detail: null },
  ];
  expect(await queryRows(cwd, 'FROM d.t')).toEqual([
    { ...rows[0], note: 'x' },
    { ...rows[1], note: null },
  ]);

  writeFiles(cwd, { [T]: grown });
  expect(await append('b.csv')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/drops-data[^]*approvals\.json[^]*--reset/),
  });
  writeFiles(cwd, {
    'schemas/approvals.json': [{ ...APPROVAL, reason: 'Say why this is intended.' }],
  });
  expect(await append('b.csv')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('its reason is still the placeholder'),
  });
  writeFiles(cwd, { 'schemas/approvals.json': [APPROVAL] });
  expect(await headrace(['schema', 'apply'], { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('"note" is removed'),
  });
  expect(await queryRows(cwd, 'FROM d.t')).toEqual(rows);

  // The approval is spent.
  writeFiles(cwd, { [T]: [...grown, note] });
  await headrace(['schema', 'apply'], { cwd });
  writeFiles(cwd, { [T]: grown });
  expect((await headrace(['schema', 'apply'], { cwd })).status).toBe(1);
  expect((await headrace(['schema', 'apply', 'd.t', '--reset'], { cwd })).status).toBe(0);
  expect(await queryRows(cwd, 'FROM d.t')).toEqual([]);
});

it('lets an approval drop a local column once, also after a visit to a branch without it', async () => {
  const cwd = scratch();
  const [id, fax] = ['id', 'fax'].map((name) => ({ name, type: 'STRING' }));
  const approval = { table: 'd.t', rule: 'column-removed', column: 'fax', reason: 'Unused.' };
  const apply = (fields, approvals) => {
    writeFiles(cwd, { 'schemas/tables/d/t.json': fields, 'schemas/approvals.json': approvals });
    return headrace(['schema', 'apply'], { cwd });
  };
  await apply([id, fax], []);
  expect((await apply([id], [approval])).status).toBe(0);
  await apply([id, fax], []);
  expect(await apply([id], [approval])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('has been used once'),
  });
  expect((await apply([id], [approval, approval])).status).toBe(0);
  await apply([id, fax], []);
  expect((await apply([id], [{ ...approval, reason: 'Still unused.' }])).status).toBe(0);
});

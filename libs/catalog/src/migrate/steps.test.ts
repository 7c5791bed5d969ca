import { expect, it } from 'vitest';
import { migrationObstacles } from './obstacles';
import { copyInParts, partitionStartsSql } from './statements';
import { migrationSteps } from './steps';

const table = (fields, settings = {}) => ({
  id: 'd.t',
  fields: fields.map((field) => ({ name: 'a', mode: 'NULLABLE', ...field })),
  ...settings,
});
const retype = (from, to, settings) => [
  table([from], settings),
  table([{ ...to, was: [{ type: from.type }] }], settings),
];
const sqlOf = (steps) =>
  steps
    .map(({ sql, does }) => sql ?? `-- ${does}`)
    .join('\n')
    .replaceAll('headrace_', '');

const IN_PLACE = 'snapshot retype';
const CHECKED = 'prove snapshot rename recheck retype rename';
const COPIED = 'prove snapshot rename add copy rename drop';

it.each([
  [{ type: 'INTEGER', mode: 'REQUIRED' }, { type: 'NUMERIC', mode: 'REQUIRED' }, IN_PLACE],
  [{ type: 'INTEGER' }, { type: 'NUMERIC', precision: 21, scale: 2 }, IN_PLACE],
  [{ type: 'INTEGER' }, { type: 'NUMERIC', precision: 20, scale: 2 }, COPIED],
  [{ type: 'NUMERIC' }, { type: 'BIGNUMERIC' }, IN_PLACE],
  [{ type: 'NUMERIC' }, { type: 'BIGNUMERIC', precision: 40, scale: 8 }, COPIED],
  [{ type: 'NUMERIC' }, { type: 'FLOAT' }, CHECKED],
  [{ type: 'BIGNUMERIC' }, { type: 'FLOAT' }, COPIED],
  [{ type: 'NUMERIC' }, { type: 'INTEGER' }, COPIED],
  [{ type: 'INTEGER' }, { type: 'STRING' }, COPIED],
  [{ type: 'INTEGER', mode: 'REPEATED' }, { type: 'NUMERIC', mode: 'REPEATED' }, COPIED],
])('retypes %j to %j by: %s', (from, to, kinds) => {
  expect(
    migrationSteps(...retype(from, to))
      .map(({ kind }) => kind)
      .join(' '),
  ).toBe(kinds);
});

it('copies a list in its order, and holds each item to the new size', () => {
  const tables = retype(
    { type: 'FLOAT', mode: 'REPEATED' },
    { type: 'NUMERIC', mode: 'REPEATED', precision: 4, scale: 2 },
  );
  expect(sqlOf(migrationSteps(...tables))).toMatchInlineSnapshot(`
    "SELECT SUM(COUNT(*)) OVER () AS lost, item AS value FROM \`d.t\` AS row, UNNEST(row.\`a\`) AS item WHERE NOT ((SAFE_CAST(SAFE_CAST(item AS NUMERIC) AS FLOAT64) IS NOT DISTINCT FROM item) AND IFNULL(TRUNC(SAFE_CAST(item AS NUMERIC), 2) = SAFE_CAST(item AS NUMERIC), TRUE) AND IFNULL(SAFE_CAST(item AS NUMERIC) BETWEEN -NUMERIC '99.99' AND NUMERIC '99.99', TRUE)) GROUP BY 2 ORDER BY 2 LIMIT 5
    -- Take a snapshot of the table that expires in 7 days (CREATE SNAPSHOT TABLE).
    ALTER TABLE \`d.t\` RENAME COLUMN \`a\` TO \`parked_6a82e497\`
    -- Add copy_103500b6 as REPEATED NUMERIC(4, 2), with any description and policy tag (tables.patch).
    UPDATE \`d.t\` AS row SET \`copy_103500b6\` = ARRAY(SELECT IF((SAFE_CAST(SAFE_CAST(item AS NUMERIC) AS FLOAT64) IS NOT DISTINCT FROM item) AND IFNULL(TRUNC(SAFE_CAST(item AS NUMERIC), 2) = SAFE_CAST(item AS NUMERIC), TRUE) AND IFNULL(SAFE_CAST(item AS NUMERIC) BETWEEN -NUMERIC '99.99' AND NUMERIC '99.99', TRUE), SAFE_CAST(item AS NUMERIC), ERROR('A value for a would not survive as NUMERIC.')) FROM UNNEST(row.\`parked_6a82e497\`) AS item WITH OFFSET AS item_at ORDER BY item_at) WHERE TRUE
    ALTER TABLE \`d.t\` RENAME COLUMN \`parked_6a82e497\` TO \`spent_103500b6\`, RENAME COLUMN \`copy_103500b6\` TO \`a\`
    ALTER TABLE \`d.t\` DROP COLUMN \`spent_103500b6\`"
  `);
});

it.each([
  [
    { type: 'STRING', collation: 'und:ci' },
    { type: 'BOOLEAN' },
    'DISTINCT FROM CAST(row.`a` AS BYTES)',
  ],
  [
    { type: 'INTEGER' },
    { type: 'STRING', maxLength: 3 },
    'LENGTH(SAFE_CAST(row.`a` AS STRING)) <= 3',
  ],
  [{ type: 'TIMESTAMP' }, { type: 'DATE' }, "SAFE.TIMESTAMP(DATE(row.`a`, 'UTC'), 'UTC')"],
  [{ type: 'STRING' }, { type: 'TIMESTAMP' }, "STRING(SAFE_CAST(row.`a` AS TIMESTAMP), 'UTC')"],
])('proves %j as %j with %s', (from, to, part) => {
  expect(sqlOf(migrationSteps(...retype(from, to)).slice(0, 1))).toContain(part);
});

it('gives a copy the table’s default collation, and the stored column’s data policy', () => {
  const passedOn = { dataPolicies: [{ name: 'masked' }] };
  const tables = retype(
    { type: 'INTEGER', passedOn },
    { type: 'STRING' },
    { defaultCollation: 'und:ci' },
  );
  const [proof, , , add] = migrationSteps(...tables);
  expect(add.fields).toMatchObject([{ type: 'STRING', collation: 'und:ci', passedOn }]);
  expect(proof.sql).toMatch(/^SELECT COUNT\(\*\) AS \w+ FROM/);
});

it('copies ranges in parts that leave no gap', () => {
  const rangePartitioning = { field: 'n', start: 0, end: 9000, interval: 1 };
  const [stored, wanted] = retype({ type: 'STRING' }, { type: 'DATE' }, { rangePartitioning });
  const { moves } = migrationSteps(stored, wanted).find(({ kind }) => kind === 'copy');
  const parts = copyInParts(
    stored,
    moves,
    Array.from({ length: 9000 }, (_, n) => String(n)),
  );
  expect(partitionStartsSql(stored)).toContain('GENERATE_ARRAY(0, 9000, 1)');
  expect(parts.map((sql) => sql.split(' WHERE ')[1].replaceAll('headrace_row.`n`', 'n'))).toEqual([
    'n IS NULL OR n < 3500',
    'n >= 3500 AND n < 7000',
    'n >= 7000',
  ]);
});

it('escapes even a name that no check lets through', () => {
  const name = 'x` TO y;\n\\';
  const [{ sql }] = migrationSteps(
    table([{ type: 'DATE' }]),
    table([{ name, type: 'DATE', was: [{ name: 'a' }] }]),
  );
  expect(sql).toBe('ALTER TABLE `d.t` RENAME COLUMN `a` TO `x\\` TO y;\\n\\\\`');
});

it.each([
  [{ type: 'STRING' }, { type: 'JSON' }, {}, 'no cast from STRING to JSON and back'],
  [{ type: 'DATETIME' }, { type: 'TIME' }, {}, 'no cast from DATETIME to TIME and back'],
  [{ type: 'STRING' }, { type: 'DATE', mode: 'REQUIRED' }, {}, 'Make it NULLABLE'],
  [
    { type: 'DATE' },
    { type: 'DATETIME' },
    { timePartitioning: { field: 'a' } },
    'partitioned by it',
  ],
  [{ type: 'INTEGER' }, { type: 'NUMERIC' }, { primaryKey: ['A'] }, 'part of a key'],
])('refuses %j to %j in %j', (from, to, settings, why) => {
  expect(migrationObstacles(...retype(from, to, settings), [])).toEqual([
    expect.stringContaining(why),
  ]);
});

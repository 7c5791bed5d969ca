import { expect, it } from 'vitest';
import { partitionTally } from '../warehouse/touched-partitions';
import { transactionSql } from './session';
import { survey } from './survey';

const field = (name, type, mode = 'NULLABLE') => ({ name, type, mode });
const FIELDS = [field('the id', 'INTEGER', 'REQUIRED'), field('day', 'DATE'), field('doc', 'JSON')];
const BY_DAY = { timePartitioning: { type: 'DAY', field: 'day' } };

/** Every query and statement of a load, with short names for its two rows. */
async function sqlOf(settings, more, samples = []) {
  const table = { id: 'd.t', fields: FIELDS, ...settings };
  const tally = partitionTally(table, FIELDS);
  tally?.add([{ day: '2026-01-31', 'the id': 1 }]);
  const load = { table, columns: FIELDS, rows: 1, partitions: tally?.spans(), live: {}, ...more };
  const asked = [];
  async function select(sql) {
    asked.push(sql);
    return sql.includes('AS sample') ? samples : sql.startsWith('SELECT COUNT(*) AS') ? [[0]] : [];
  }
  const { doubts, statements } = await survey(select, { ...load, target: 't', staged: 's' });
  return [...asked.slice(load.live.requirePartitionFilter ? 0 : 1), ...doubts, ...statements]
    .join(';\n')
    .replaceAll('headrace_', '_');
}

it('reads only the input’s partitions where the key holds their column', async () => {
  const keyed = { ...BY_DAY, primaryKey: ['the id', 'day'] };
  expect(await sqlOf(keyed, { write: 'partitions' })).toMatchInlineSnapshot(`
    "SELECT COUNT(*) OVER () AS total, CAST(key_0 AS STRING) AS key_0_text, CAST(key_1 AS STRING) AS key_1_text FROM (SELECT key_0, key_1 FROM (SELECT _new.\`the id\` AS key_0, _new.\`day\` AS key_1 FROM s AS _new) GROUP BY key_0, key_1 HAVING COUNT(*) > 1) ORDER BY key_0, key_1 LIMIT 5;
    SELECT COUNT(*) AS total FROM t AS _row WHERE (_row.\`day\` BETWEEN '2026-01-31' AND '2026-01-31');
    SELECT key_0, key_1 FROM (SELECT _new.\`the id\` AS key_0, _new.\`day\` AS key_1 FROM s AS _new) GROUP BY key_0, key_1 HAVING COUNT(*) > 1;
    DELETE FROM t AS _row WHERE (_row.\`day\` BETWEEN '2026-01-31' AND '2026-01-31');
    INSERT INTO t (\`the id\`, \`day\`, \`doc\`) SELECT _new.\`the id\`, _new.\`day\`, _new.\`doc\` FROM s AS _new"
  `);
  const stored = (await sqlOf(keyed, { write: 'merge' }))
    .split(';')
    .filter((sql) => / t AS/.test(sql));
  expect(stored.map((sql) => sql.includes("BETWEEN '2026-01-31' AND '2026-01-31'"))).toEqual([
    true,
    true,
    true,
  ]);
});

it('finds where a merge’s keys lie, and then reads only there', async () => {
  const keyed = { ...BY_DAY, primaryKey: ['the id'] };
  expect(await sqlOf(keyed, { write: 'merge', latestBy: 'day' }, [['2025-12-24']]))
    .toMatchInlineSnapshot(`
    "SELECT COUNT(*) OVER () AS total, CAST(key_0 AS STRING) AS key_0_text FROM (SELECT key_0 FROM (SELECT _new.\`the id\` AS key_0, TO_JSON_STRING(STRUCT(_new.\`the id\` AS c0, _new.\`day\` AS c1, _new.\`doc\` AS c2, _new.\`doc\` IS NULL AS c3, _new.\`__absent\` AS c4)) AS content FROM (SELECT * FROM s AS _new WHERE TRUE QUALIFY RANK() OVER (PARTITION BY _new.\`the id\` ORDER BY _new.\`day\` DESC) = 1) AS _new) GROUP BY key_0 HAVING COUNT(DISTINCT content) > 1) ORDER BY key_0 LIMIT 5;
    SELECT DISTINCT SUBSTR(CAST(_row.\`day\` AS STRING), 1, 10) AS sample FROM t AS _row WHERE EXISTS (SELECT 1 FROM s AS _new WHERE _row.\`the id\` = _new.\`the id\`);
    SELECT COUNT(*) AS total, COUNTIF(_new.\`the id\` IS NULL) AS lacking_0 FROM (SELECT * FROM s AS _new WHERE TRUE QUALIFY ROW_NUMBER() OVER (PARTITION BY _new.\`the id\` ORDER BY _new.\`day\` DESC) = 1) AS _new WHERE NOT EXISTS (SELECT 1 FROM t AS _row WHERE (_row.\`day\` BETWEEN '2025-12-24' AND '2025-12-24') AND _row.\`the id\` = _new.\`the id\`);
    SELECT COUNT(*) AS total FROM t AS _row WHERE (_row.\`day\` BETWEEN '2025-12-24' AND '2025-12-24') AND EXISTS (SELECT 1 FROM s AS _new WHERE _row.\`the id\` = _new.\`the id\`);
    SELECT 1 FROM t AS _row WHERE NOT COALESCE((_row.\`day\` BETWEEN '2025-12-24' AND '2025-12-24'), FALSE) AND EXISTS (SELECT 1 FROM s AS _new WHERE _row.\`the id\` = _new.\`the id\`);
    MERGE INTO t AS _row USING (SELECT * FROM s AS _new WHERE TRUE QUALIFY ROW_NUMBER() OVER (PARTITION BY _new.\`the id\` ORDER BY _new.\`day\` DESC) = 1) AS _new
    ON (_row.\`day\` BETWEEN '2025-12-24' AND '2025-12-24') AND _row.\`the id\` = _new.\`the id\`
    WHEN MATCHED THEN UPDATE SET \`day\` = IF(SUBSTR(_new.\`__absent\`, 2, 1) = '1', _row.\`day\`, _new.\`day\`), \`doc\` = IF(SUBSTR(_new.\`__absent\`, 3, 1) = '1', _row.\`doc\`, _new.\`doc\`)
    WHEN NOT MATCHED THEN INSERT (\`the id\`, \`day\`, \`doc\`) VALUES (_new.\`the id\`, _new.\`day\`, _new.\`doc\`)"
  `);
});

it('finds the ranges in which they lie', async () => {
  const rangePartitioning = { field: 'the id', start: -4, end: 9, interval: 2 };
  const sql = await sqlOf({ rangePartitioning, primaryKey: ['day'] }, { write: 'merge' }, [[1]]);
  expect(sql).toContain('THEN DIV(_row.`the id` - (-4), 2) WHEN _row.`the id` IS NOT NULL THEN -1');
  expect(sql).toContain('ON (_row.`the id` BETWEEN 0 AND 1) AND _row.`day` = _new.`day`');
});

it('keeps a scope’s value as text, and gives a table the partition filter that it insists on', async () => {
  const live = { timePartitioning: { type: 'DAY' }, requirePartitionFilter: true };
  const scope = { column: 'doc', value: "a'\n\\" };
  expect(await sqlOf({}, { write: 'replace', scope, live })).toMatchInlineSnapshot(`
    "SELECT COUNT(*) AS total FROM t AS _row WHERE (_PARTITIONTIME IS NULL OR _PARTITIONTIME < '2000-01-01' OR _PARTITIONTIME >= '2000-01-01') AND _row.\`doc\` = 'a\\'\\n\\\\';
    DELETE FROM t AS _row WHERE (_PARTITIONTIME IS NULL OR _PARTITIONTIME < '2000-01-01' OR _PARTITIONTIME >= '2000-01-01') AND _row.\`doc\` = 'a\\'\\n\\\\';
    INSERT INTO t (\`the id\`, \`day\`, \`doc\`) SELECT _new.\`the id\`, _new.\`day\`, _new.\`doc\` FROM s AS _new"
  `);
});

it('rolls back before it fails, since a session would keep the transaction open', () => {
  expect(transactionSql(['A', 'B'])).toBe(
    'BEGIN TRANSACTION;\nBEGIN\nA;\nB;\nEXCEPTION WHEN ERROR THEN\nROLLBACK TRANSACTION;\nRAISE;\nEND;\nCOMMIT TRANSACTION;\n',
  );
});

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { cellConverter, checksJudge } from '@headrace/formats';
import { auditTables, newShard, openWarehouse, storeFor } from '@headrace/io';
import { scratch } from '@headrace/test-support';

const TINY = `0.${'0'.repeat(37)}1`;
const NINES = '9'.repeat(38);

/** Close neighbours, which only an exact comparison tells apart. Each is a limit too. */
const VALUES = {
  INTEGER: ['-9223372036854775808', '-1', '0', '9', '10', '9007199254740992', '9007199254740993'],
  NUMERIC: ['-0.000000001', '0', '1.5', '1.50', `${'9'.repeat(29)}.999999998`, '9'.repeat(29)],
  BIGNUMERIC: [`-${NINES}`, `-${TINY}`, '0', TINY, '9', '10', '10.0', NINES, NINES + TINY.slice(1)],
  FLOAT: ['-0', '0', '0.1', '0.10000000000000002', '1e300', '5e-324'],
  DATE: ['0001-01-01', '2026-01-31', '9999-12-31'],
  TIME: ['00:00:00', '12:00:00', '12:00:00.000001', '12:00:00.1'],
  DATETIME: ['2026-01-01', '2026-01-01T00:00:00.000001', '2026-01-01 10:00:00'],
  TIMESTAMP: ['2026-01-01', '2026-01-01T01:00:00+01:00', '2025-12-31 23:59:59.999999'],
  STRING: ['a', 'A', 'a\n', '\r', 'a b', 'a\u00a0b', "it's", '\\', 'é', '😀', '٣', '3', 'a\0'],
};
const PATTERNS = [
  '^a$',
  '^.$',
  '\\s',
  '^\\S+$',
  '\\d',
  '\\w\\b',
  '\\u00e9',
  "'|\\\\",
  '\\p{Lu}',
  '',
];

const column = fc.constantFrom(...Object.keys(VALUES), 'STRING').chain((type) => {
  const limit = fc.constantFrom(...VALUES[type]);
  const others =
    type === 'STRING'
      ? [fc.record({ pattern: fc.constantFrom(...PATTERNS) })]
      : [fc.record({ minimum: limit }), fc.record({ maximum: limit })];
  const cells = [...VALUES[type], '', ...(type === 'FLOAT' ? ['NaN', 'Infinity'] : [])];
  return fc.record({
    type: fc.constant(type),
    checks: fc.oneof(fc.record({ enum: fc.array(limit, { minLength: 1 }) }), ...others, ...others),
    isNested: fc.boolean(),
    cells: fc.array(fc.constantFrom(...cells), { minLength: 16, maxLength: 16 }),
  });
});

/** A column, and its values in eight rows. A nested one is a list of two records. */
function filled({ type, checks, isNested, cells }, index) {
  const name = `c${index}`;
  const field = { name, type, mode: 'NULLABLE', checks };
  const values = cells.map((cell) => cellConverter(field)(cell));
  if (!isNested) return { field, path: name, values: values.slice(8) };
  return {
    field: { name, type: 'RECORD', mode: 'REPEATED', fields: [field] },
    path: `${name}.${name}`,
    values: values.slice(8).map((value, row) => [{ [name]: value }, { [name]: values[row] }]),
  };
}

it('audit counts the very rows that a run would reject', async () => {
  const staging = scratch();
  const location = { kind: 'duckdb', file: `${staging}/w.duckdb` };
  let runs = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(column, { minLength: 40, maxLength: 40 }), async (drawn) => {
      const [id, columns] = [`t${runs++}`, drawn.map(filled)];
      const fields = columns.map(({ field }) => field);
      const rows = [...Array(8).keys()].map((row) =>
        Object.fromEntries(columns.map(({ field, values }) => [field.name, values[row]])),
      );
      const definition = { name: { dataset: 'd', table: id }, table: { id: `d.${id}`, fields } };
      const shard = newShard('duckdb', id, fields);
      shard.add(rows);
      const shards = [`${staging}/${id}.${shard.extension}`];
      await storeFor(staging, {}).write(shards[0], shard.finish());
      await openWarehouse(location).commit({ id, staging }, [
        { ...definition, write: 'replace', columns: fields, shards, rows: rows.length },
      ]);

      const report = await auditTables(location, [definition], { areNamed: true, fileOf() {} });
      const rejected = columns.map(({ field, path }) => ({
        column: path,
        rows: rows.filter(checksJudge([field])).length,
      }));
      expect(report).toMatchObject({
        failures: rejected.filter((one) => one.rows > 0),
        unchecked: [],
      });
    }),
    { numRuns: 10, endOnFailure: true },
  );
});

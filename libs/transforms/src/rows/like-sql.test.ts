import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { count, max, min, sum } from './api/aggregates';
import { lines, scratchPipeline } from './scratch-pipeline.test-util';

const orNull = (values) => fc.option(values, { freq: 4 });
const table = (value: string) =>
  fc.array(
    fc.record({
      k: orNull(fc.constantFrom('', 'a', 'A', 'é')),
      n: orNull(fc.constantFrom(0n, 2n ** 53n, 2n ** 53n + 1n)),
      [value]: orNull(fc.bigInt(-(10n ** 20n), 10n ** 20n).map(String)),
    }),
    { maxLength: 25 },
  );

const literal = (value) => (value === null ? 'NULL' : `'${value}'`);
const create = (name: string, value: string, rows) =>
  `CREATE OR REPLACE TABLE ${name} (k VARCHAR, n BIGINT, ${value} HUGEINT);` +
  (rows.length
    ? `INSERT INTO ${name} VALUES ${rows.map((row) => `(${[row.k, row.n, row[value]].map(literal)})`)};`
    : '');

it('joins, groups and distinct give what SQL gives', async () => {
  const { test } = await scratchPipeline({
    inputs: { a: 'k STRING, n INTEGER, x NUMERIC', b: 'k STRING, n INTEGER, y NUMERIC' },
    outputs: {
      joined: 'k STRING, n INTEGER, x NUMERIC, y NUMERIC',
      groups: 'k STRING, n INTEGER, r INTEGER, v INTEGER, s NUMERIC, lo NUMERIC, hi NUMERIC',
      keys: 'k STRING, n INTEGER',
    },
  });
  const duckdb = await (await DuckDBInstance.create()).connect();
  const sql = async (query: string) => lines((await duckdb.runAndReadAll(query)).getRows());

  await fc.assert(
    fc.asyncProperty(table('x'), table('y'), fc.boolean(), async (a, b, isShuffled) => {
      const { outputs } = await test(
        ({ inputs, outputs }) => {
          const right = isShuffled ? inputs.b.flatMap((row) => [row]) : inputs.b;
          const { matched, unmatched } = inputs.a.join(right, ['k', 'n']);
          const joined = matched.union(unmatched);
          joined.writeTo(outputs.joined);
          joined
            .groupBy('k', 'n')
            .aggregate({ r: count(), v: count('y'), s: sum('y'), lo: min('x'), hi: max('x') })
            .writeTo(outputs.groups);
          inputs.a.union(inputs.b).select('k', 'n').distinct().writeTo(outputs.keys);
        },
        { a, b },
      );
      await duckdb.run(create('a', 'x', a) + create('b', 'y', b));
      const joined = 'FROM a LEFT JOIN b USING (k, n)';
      expect(Object.values(outputs).map(lines)).toEqual([
        await sql(`SELECT k, n, x, y ${joined}`),
        await sql(
          `SELECT k, n, count(*), count(y), sum(y), min(x), max(x) ${joined} GROUP BY k, n`,
        ),
        await sql('SELECT k, n FROM a UNION SELECT k, n FROM b'),
      ]);
    }),
    { numRuns: 25 },
  );
  duckdb.closeSync();
});

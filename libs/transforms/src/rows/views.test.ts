import { expect, it } from 'vitest';
import { writeFiles } from '@headrace/test-support';
import { scratchPipeline } from './scratch-pipeline.test-util';
import { testView } from './test-view';

const VIEW = `SELECT n * 2 AS n, NUMERIC '1.5' * n AS price, 'a\\tb' AS text, [STRUCT(-0.0 AS \`a b\`)] AS list
  FROM d.numbers`;

it('a pipeline reads a view beside a table', async () => {
  const { folder, run, test, query } = await scratchPipeline({
    inputs: { names: 'n INTEGER, name STRING' },
    outputs: { numbers: 'n INTEGER', results: 'n INTEGER, price NUMERIC, text STRING' },
    parameters: { doubled: { type: 'table', role: 'input', default: 'd.doubled' } },
    files: {
      'schemas/views/d/doubled.sql': VIEW,
      'schemas/views/d/seed.sql':
        'SELECT n, CAST(n AS STRING) AS name FROM UNNEST([1, 4503599627370497]) AS n',
    },
  });
  // Any view may take the place of a table whose columns it has.
  await run(({ inputs, outputs }) => inputs.names.select('n').writeTo(outputs.numbers), {
    names: 'd.seed',
  });
  const build = ({ inputs, outputs }) =>
    inputs.doubled
      .map(({ n, price, text, list }) => ({ n, price, text: `${text} ${1 / list[0]['a b']}` }))
      .union(inputs.names.select('n').map(({ n }) => ({ n, price: null, text: null })))
      .writeTo(outputs.results);

  writeFiles(folder, {
    'schemas/views/d/doubled.sql': VIEW.replace('SELECT', 'SELECT 1 AS added,'),
  });
  expect((await run(build, { names: 'd.numbers', numbers: 'd.other' })).warnings).toContainEqual(
    expect.stringContaining("d.doubled has other columns than the pipeline's types"),
  );
  expect(await query('SELECT * FROM d.results ORDER BY n')).toEqual([
    [1, null, null],
    [2, '1.5', 'a\tb -Infinity'],
    [4503599627370497, null, null],
    ['9007199254740994', '6755399441055745.5', 'a\tb -Infinity'],
  ]);

  const doubled = [{ n: 4, list: [{ 'a b': 1 }], text: 't' }];
  const { outputs } = await test(build, { doubled, names: [] });
  expect(outputs.results).toEqual([{ n: 4n, price: null, text: 't 1' }]);
  const schemas = `${folder}/schemas`;
  expect(await testView('d.doubled', { 'd.numbers': [{ n: 2 }] }, { schemas })).toMatchObject([
    { n: 4n },
  ]);

  await expect(run(build, { results: 'd.seed' })).rejects.toThrow('a pipeline cannot write');
  writeFiles(folder, { 'schemas/views/d/doubled.sql': VIEW.replace('n * 2', 'n / 2') });
  await expect(run(build)).rejects.toThrow('d.doubled: its column n is FLOAT, not INTEGER');
});

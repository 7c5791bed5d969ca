import { expect, it } from 'vitest';
import { Catalog } from '@headrace/catalog';
import { applyLocally } from '@headrace/io';
import { scratch } from '@headrace/test-support';
import { resolveOutputs } from './destinations';

const catalog = () =>
  new Catalog(
    scratch({
      'tables/d/t.json': {
        fields: [{ name: 'a', type: 'STRING' }],
        externalDataConfiguration: { sourceUris: ['gs://b/*'] },
      },
    }),
  );

it('refuses to write an external table', () => {
  const parameter = { name: 'out', type: 'table', help: '', schema: 'd.t' };
  expect(() => resolveOutputs([[parameter, 'd.t']], catalog(), true)).toThrow(
    '--out names d.t, which is of type EXTERNAL',
  );
});

it('warns that the local warehouse has none of its rows', async () => {
  const table = {
    name: { dataset: 'd', table: 't' },
    table: catalog().table('d.t'),
    approvals: [],
  };
  expect(await applyLocally(`${scratch()}/w.duckdb`, [table], {})).toEqual([
    expect.stringContaining('only BigQuery can read its rows'),
  ]);
});

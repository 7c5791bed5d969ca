import { Command } from 'commander';
import { expect, it, vi } from 'vitest';
import { scratch } from '@headrace/test-support';
import { addApplyCommand } from './schema-apply';

it('passes over a table file that holds a view without columns, and refuses it by name', async () => {
  const root = scratch({
    'schemas/tables/d/t.json': [{ name: 'a', type: 'STRING' }],
    'schemas/tables/d/v.json': { view: { query: 'SELECT a FROM d.t' } },
  });
  const apply = (...names: string[]) => {
    const schema = new Command();
    addApplyCommand(schema);
    const flags = [`--schemas=${root}/schemas`, `--warehouse=${root}/local.duckdb`];
    return schema.parseAsync(['apply', ...names, ...flags], { from: 'user' });
  };
  const printed = vi.spyOn(console, 'log').mockReturnValue();
  await apply();
  expect(printed.mock.calls).toEqual([['d.t matches its file.']]);
  await expect(apply('d.v')).rejects.toThrow('d.v is a view');
});

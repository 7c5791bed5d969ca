import { createTreeWithEmptyWorkspace } from '@nx/devkit/testing';
import { expect, it } from 'vitest';
import { pipeline, table } from './index';

it('makes a table from scratch, and never overwrites one', async () => {
  const tree = createTreeWithEmptyWorkspace({ formatter: 'prettier' });
  await table(tree, { name: 'shop.orders' });
  expect(JSON.parse(tree.read('schemas/tables/shop/orders.json', 'utf8')).schema).toEqual({
    fields: [{ name: 'id', type: 'STRING', mode: 'REQUIRED' }],
  });
  await expect(table(tree, { name: 'shop.orders' })).rejects.toThrow('exists already');
  await expect(table(tree, { name: '../orders' })).rejects.toThrow('is not a table name');
});

it('refuses a pipeline whose name is bad or taken', async () => {
  const tree = createTreeWithEmptyWorkspace({ formatter: 'prettier' });
  await expect(pipeline(tree, { name: 'Word Count' })).rejects.toThrow('lower-case letters');
  await pipeline(tree, { name: 'word-count' });
  await expect(pipeline(tree, { name: 'word-count' })).rejects.toThrow('exists already');
});

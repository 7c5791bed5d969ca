import { expect, it } from 'vitest';
import { identify } from './file-kinds';

it.each([
  ['/views/schemas/approvals.json', 'approvals', 'approvals'],
  ['/tables/schemas/approvals.json', 'approvals', 'approvals'],
  ['/tables/schemas/imported.json', 'imported', 'imported'],
  ['/project/schemas/tables/schemas/approvals.json', 'table', 'schemas.approvals'],
  ['/project/schemas/views/schemas/imported.json', 'view', 'schemas.imported'],
])('takes %s for a file of the kind %s', (fullPath, kind, name) => {
  expect(identify({ fullPath })).toMatchObject({ kind, name });
});

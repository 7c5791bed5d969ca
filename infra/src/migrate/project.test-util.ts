// A loopback BigQuery that renames and drops columns, and the plan that the provider would make for it.
import { compareTables, providerFields, type Table } from '@headrace/catalog';
import { fakeServer } from '@headrace/test-support';

interface Live {
  schema: { fields: { name: string; type: string }[] };
  labels?: Record<string, string>;
}

export const liveTable = (...names: string[]): Live => ({
  schema: { fields: names.map((name) => ({ name, type: 'STRING', mode: 'NULLABLE' })) },
});

function alter({ schema }: Live, sql: string): void {
  for (const [, from, to] of sql.matchAll(/RENAME COLUMN `(\w+)` TO `(\w+)`/g))
    for (const field of schema.fields) if (field.name === from) field.name = String(to);
  for (const [, gone] of sql.matchAll(/DROP COLUMN `(\w+)`/g))
    schema.fields = schema.fields.filter(({ name }) => name !== gone);
}

/** @param tables By their names in the dataset `d`. `onStatement` may refuse one, by returning false. */
export function fakeBigQuery(
  tables: Record<string, Live>,
  onStatement: (sql: string) => boolean,
): ReturnType<typeof fakeServer> {
  return fakeServer(({ url, method, body }) => {
    const name = /\/tables\/(\w+?)(__before_\w+)?$/.exec(url.pathname)?.[1];
    if (name && !tables[name]) return [404];
    if (name && method === 'PATCH') Object.assign(tables[name] as Live, body);
    if (name) return [200, { tableReference: {}, type: 'TABLE', location: 'EU', ...tables[name] }];
    if (method !== 'POST') return url.pathname.endsWith('Policies') ? [200, {}] : [404];
    const { jobReference, configuration } = body as {
      jobReference: object;
      configuration: { query: { query: string } };
    };
    const sql = configuration.query.query;
    if (!onStatement(sql)) return [400];
    const altered = /^ALTER TABLE `.*?\.d\.(\w+)`/.exec(sql)?.[1];
    if (altered) alter(tables[altered] as Live, sql);
    return [200, { jobReference, status: { state: 'DONE' } }];
  });
}

export interface Twist {
  before?: object;
  after?: object;
  replacedFor?: string;
  importing?: object;
  /** The state does not have the table. */
  isUnmanaged?: boolean;
}

function changeOf(file: Table, live: Live | undefined, twist: Twist): object {
  const usual = { dataset_id: 'd', table_id: file.id.slice(2), deletion_protection: true };
  const fields = providerFields(file.fields);
  const after = { ...usual, schema: JSON.stringify(fields), ...twist.after };
  if (!live || twist.isUnmanaged) return { actions: ['create'], before: null, after };
  const schema = JSON.stringify(live.schema.fields);
  const before = { ...usual, schema, effective_labels: live.labels, ...twist.before };
  const [from, to] = [live.schema.fields, fields].map((each) => ({ ...file, fields: each }));
  const replaces = compareTables(from as Table, to as Table).some(
    ({ effect }) => effect === 'replaces-table',
  );
  const causes = [replaces && 'schema', twist.replacedFor].filter(Boolean);
  return {
    actions: causes.length ? ['delete', 'create'] : ['update'],
    before,
    after,
    importing: twist.importing,
    replace_paths: causes.map((cause) => [cause]),
  };
}

export const planFor = (files: Table[], tables: Record<string, Live>, twist: Twist = {}): string =>
  JSON.stringify({
    format_version: '1.2',
    planned_values: {},
    resource_changes: files.map((file) => ({
      address: file.id,
      type: 'google_bigquery_table',
      change: changeOf(file, tables[file.id.slice(2)], file.id === 'd.t' ? twist : {}),
    })),
  });

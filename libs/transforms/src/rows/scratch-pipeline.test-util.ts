import { readFileSync, writeFileSync } from 'node:fs';
import { appTypes, Catalog, viewsOfApps, writeGenerated } from '@headrace/catalog';
import { locateWarehouse, openWarehouse } from '@headrace/io';
import { scratch } from '@headrace/test-support';
import { pipeline } from './pipeline';

/** Columns from `name TYPE, name TYPE!`, where `!` is REQUIRED. */
export const columns = (text: string) =>
  text.split(', ').map((column) => {
    const [name, type] = column.split(' ');
    return {
      name,
      type: type.replace('!', ''),
      mode: type.endsWith('!') ? 'REQUIRED' : 'NULLABLE',
    };
  });

export const ERRORS = columns('error STRING!, line STRING!, file STRING, line_number INTEGER');

type Tables = Record<string, unknown>;

/** A catalog with one pipeline, whose tables are `d.NAME`, and a way to define that pipeline. */
export async function scratchPipeline({
  inputs = {} as Tables,
  outputs = {} as Tables,
  errors = ERRORS as unknown,
  parameters = {},
  files = {},
}) {
  const entries = (tables: Tables, role?: string) =>
    Object.keys(tables).map((name) => [name, { type: 'table', role, default: `d.${name}` }]);
  const all = [
    ...entries(inputs, 'input'),
    ...entries(outputs),
    ...entries(errors ? { errors } : {}, 'errors'),
    ...Object.entries(parameters),
  ];
  const tables = Object.entries({ ...inputs, ...outputs, errors: errors || ERRORS });
  const folder = scratch({
    ...files,
    'apps/p/src/main.ts': '',
    'schemas/pipelines/p.json': {
      description: '',
      parameters: Object.fromEntries(
        all.map(([name, entry]) => [name, { ...entry, help: 'Help.' }]),
      ),
    },
    ...Object.fromEntries(
      tables.map(([name, table]) => [
        `schemas/tables/d/${name}.json`,
        typeof table === 'string' ? columns(table) : table,
      ]),
    ),
  });
  const place = { schemas: `${folder}/schemas`, warehouse: `${folder}/w.duckdb` };
  const catalog = new Catalog(place.schemas);
  const ids = viewsOfApps(catalog);
  const views = ids.length
    ? await (await import('@headrace/views')).viewsAsTables(catalog, ids)
    : [];
  appTypes(catalog, undefined, views).forEach(writeGenerated);
  const { generated } = await import(`${folder}/apps/p/src/schema.generated.ts`);
  return {
    folder,
    test: (build, given, options = {}) =>
      pipeline(generated, build).test(given, { schemas: place.schemas, ...options }),
    run: (build, options = {}) => pipeline(generated, build).run({ ...place, ...options }),
    async query(sql: string) {
      const rows = [];
      for await (const page of openWarehouse(locateWarehouse(place.warehouse)).query(sql))
        rows.push(...page.rows);
      return rows;
    },
  };
}

/**
 * Gives a function that makes a `scratchPipeline` whose warehouse `fill` has filled. It fills only
 * the first, and the others get a copy.
 */
export function filledPipelines(setUp: Parameters<typeof scratchPipeline>[0], fill) {
  let warehouse: Buffer | undefined;
  return async () => {
    const made = await scratchPipeline(setUp);
    const file = `${made.folder}/w.duckdb`;
    if (warehouse) writeFileSync(file, warehouse);
    else await fill(made);
    warehouse ??= readFileSync(file);
    return made;
  };
}

/** Rows as sorted lines, such as `a|1.5|null`. */
export const lines = (rows: object[]) =>
  rows.map((row) => Object.values(row).map(String).join('|')).sort();

// Lays out the files of a pipeline's image in dist/images/<name>/, so that the Dockerfile only copies.
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runMain } from '@headrace/base';
import { Catalog, parseTableName, tablePath } from '@headrace/catalog';
import { templateMetadata } from '@headrace/runtime';
import { bundle } from './bundle';
import { imageTables } from './image-tables';

const BOOT = '#!/bin/sh\nexec node "$(dirname "$0")/../../headrace/main.cjs" "$@"\n';

runMain(async () => {
  const name = process.argv[2]!;
  const catalog = new Catalog();
  const pipeline = catalog.pipeline(name);
  const folder = join('dist/images', name);
  rmSync(folder, { recursive: true, force: true });

  // Dataflow never opens DuckDB, so the image needs no node_modules at all.
  await bundle(`apps/${name}/src/main.ts`, join(folder, 'opt/headrace/main.cjs'), [
    '@duckdb/node-api',
  ]);
  mkdirSync(join(folder, 'opt/apache/beam'), { recursive: true });
  writeFileSync(join(folder, 'opt/apache/beam/boot'), BOOT, { mode: 0o755 });

  // Any other table comes from BigQuery at launch.
  const tables = imageTables(pipeline, catalog).map(parseTableName);
  for (const file of [`pipelines/${name}.json`, ...tables.map(tablePath)]) {
    cpSync(join(catalog.folder, file), join(folder, 'opt/headrace/schemas', file));
  }
  cpSync(join(__dirname, '../Dockerfile'), join(folder, 'Dockerfile'));
  writeFileSync(
    join(folder, 'metadata.json'),
    `${JSON.stringify(templateMetadata(pipeline), null, 2)}\n`,
  );
});

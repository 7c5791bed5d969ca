// Gives each app the named input `pipeline`: its pipeline's file, the tables that this names or may
// write, and those that their foreign keys refer to.
// It is not `catalog`, which a project.json that sets its own would replace.
// Plain JavaScript that imports no library, because every Nx command loads it: it must be quick, and
// work while a library is broken.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';

/** dataset.table, after any project. It lets through nothing that a glob would read as a pattern. */
const TABLE_NAME = /^(?:.+[.:])?(\w+)\.([\p{L}\p{M}\p{N}\p{Pc}\p{Pd}\p{Zs}]+)$/u;

function tableFile(name) {
  const [, dataset, table] = TABLE_NAME.exec(name) ?? [];
  if (!table) throw new Error(`${name} is not a table name.`);
  return `tables/${dataset}/${table}.json`;
}

function tablesOf({ parameters = {}, reads, writes }) {
  const ofParameters = Object.values(parameters).flatMap((parameter) => [
    parameter.schema,
    parameter.type === 'table' ? parameter.default : undefined,
  ]);
  return [...ofParameters, ...(reads?.tables ?? []), ...(writes?.tables ?? [])].filter(Boolean);
}

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8').replace(/^\ufeff/, ''));

function datasetFolder(name) {
  if (!/^\w+$/.test(name)) throw new Error(`${name} is not a dataset name.`);
  return `tables/${name}`;
}

/** The files of the tables that a table's foreign keys refer to. */
function referredTo(path) {
  const keys = existsSync(path) ? readJson(path).tableConstraints?.foreignKeys : undefined;
  return (keys ?? []).flatMap(({ referencedTable: { projectId, datasetId, tableId } }) =>
    projectId ? [] : tableFile(`${datasetId}.${tableId}`),
  );
}

/** The files that an app depends on, as patterns within `schemas/`. */
function filesOf(app, workspaceRoot) {
  const file = `pipelines/${app}.json`;
  const at = (path) => join(workspaceRoot, 'schemas', path);
  const filesIn = (folder) =>
    (existsSync(at(folder)) ? readdirSync(at(folder)) : [])
      .filter((name) => name.endsWith('.json'))
      .map((name) => `${folder}/${name}`);
  try {
    const pipeline = readJson(at(file));
    const folders = (pipeline.writes?.datasets ?? []).map(datasetFolder);
    const tables = new Set([...tablesOf(pipeline).map(tableFile), ...folders.flatMap(filesIn)]);
    for (const table of tables) referredTo(at(table)).forEach((other) => tables.add(other));
    // A pattern also matches a file that was just deleted.
    const outside = [...tables].filter((table) => !folders.includes(posix.dirname(table)));
    return [file, ...outside, ...folders.map((folder) => `${folder}/*.json`)];
  } catch (error) {
    // A file that cannot be understood may name any table. `headrace schema check` reports its fault.
    return error.code === 'ENOENT' ? [file] : [file, 'tables/**/*'];
  }
}

// Matching the pipelines' files instead would have Nx deploy everything when one is deleted.
export const createNodes = [
  'apps/*/project.json',
  (projectFiles, _options, { workspaceRoot }) =>
    projectFiles.map((projectFile) => {
      const root = posix.dirname(projectFile);
      const pipeline = filesOf(posix.basename(root), workspaceRoot).map(
        (file) => `{workspaceRoot}/schemas/${file}`,
      );
      return [projectFile, { projects: { [root]: { namedInputs: { pipeline } } } }];
    }),
];

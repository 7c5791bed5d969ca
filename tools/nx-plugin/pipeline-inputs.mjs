// Gives each app the named input `pipeline`: its pipeline's file, the tables that this names or may
// write, those that their foreign keys refer to, and all that its views read.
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

const namesIn = (folder) => (existsSync(folder) ? readdirSync(folder) : []);

/** Each table and view, as `dataset.name`. */
const everything = (at) =>
  ['tables', 'views']
    .flatMap((kind) => namesIn(at(kind)).map((dataset) => [kind, dataset]))
    .filter(([, dataset]) => /^\w+$/.test(dataset))
    .flatMap(([kind, dataset]) =>
      namesIn(at(`${kind}/${dataset}`)).map((file) => `${dataset}.${posix.parse(file).name}`),
    )
    .filter((name) => TABLE_NAME.test(name));

/** A view's files, and its SQL, given the file that a table of its name would have. */
function viewAt(table, at) {
  const { dir, name } = posix.parse(table.replace(/^tables/, 'views'));
  const sql = namesIn(at(dir)).find((file) => file.replace(/\.sql$/i, '/') === `${name}/`);
  if (sql) {
    const bytes = readFileSync(at(`${dir}/${sql}`));
    if (bytes[0] === 0xfe) bytes.swap16();
    const text = bytes.toString(bytes[0] === 0xff ? 'utf16le' : 'utf8');
    return { files: [`${dir}/${sql}`, `${dir}/${name}.json`], text };
  }
  const { view, materializedView } = existsSync(at(table)) ? readJson(at(table)) : {};
  return { files: [], text: (view ?? materializedView)?.query };
}

/** The analyser is too slow for every Nx command. A name in a comment counts too, which only costs a build. */
function mentionedIn(sql, at) {
  if (sql.includes('\ufffd')) throw new Error('Its encoding is unknown.');
  const text = sql
    .replaceAll('`', '')
    .replace(/\s+/g, ' ')
    .replace(/ ?\. ?/g, '.')
    .toLowerCase();
  const stems = [...text.matchAll(/\w+\.\w*(?=\*)/g)].map(([stem]) => stem);
  const isRead = (name) => text.includes(name) || stems.some((stem) => name.startsWith(stem));
  return everything(at)
    .filter((name) => isRead(name.toLowerCase()))
    .map(tableFile);
}

/** The files that an app depends on, as patterns within `schemas/`. */
function filesOf(app, workspaceRoot) {
  const file = `pipelines/${app}.json`;
  const at = (path) => join(workspaceRoot, 'schemas', path);
  const filesIn = (folder) =>
    namesIn(at(folder))
      .filter((name) => name.endsWith('.json'))
      .map((name) => `${folder}/${name}`);
  try {
    const pipeline = readJson(at(file));
    const folders = (pipeline.writes?.datasets ?? []).map(datasetFolder);
    const tables = new Set([...tablesOf(pipeline).map(tableFile), ...folders.flatMap(filesIn)]);
    const views = [];
    for (const table of tables) {
      const { files, text } = viewAt(table, at);
      views.push(...files);
      for (const other of text ? mentionedIn(text, at) : referredTo(at(table))) tables.add(other);
    }
    // A pattern also matches a file that was just deleted.
    const outside = [...tables].filter((table) => !folders.includes(posix.dirname(table)));
    return [file, ...outside, ...views, ...folders.map((folder) => `${folder}/*.json`)];
  } catch (error) {
    // A file that cannot be understood may name any table. `headrace schema check` reports its fault.
    return error.code === 'ENOENT' ? [file] : [file, 'tables/**/*', 'views/**/*'];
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

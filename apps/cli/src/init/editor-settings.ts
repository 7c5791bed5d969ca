import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';

const JSON_SCHEMAS = 'libs/catalog/json-schemas';

/** The files that each JSON Schema describes. */
const FILES = {
  environments: '/infra/environments.json',
  table: '/schemas/tables/*/*.json',
  view: '/schemas/views/*/*.json',
  dataset: '/schemas/datasets/*.json',
  bucket: '/schemas/buckets/*.json',
  pipeline: '/schemas/pipelines/*.json',
  imported: '/schemas/imported.json',
  approvals: '/schemas/approvals.json',
};

/** Where Node finds the package from `folder`. Unlike the package's real path, it outlasts an upgrade. */
function installedFor(folder: string, packageRoot: string): string | undefined {
  const isPackage = (path: string): boolean =>
    existsSync(path) && realpathSync(path) === packageRoot;
  const found = [folder, join(folder, 'node_modules/headrace')].find(isPackage);
  return (
    found ?? (dirname(folder) === folder ? undefined : installedFor(dirname(folder), packageRoot))
  );
}

/** The folder of the JSON Schemas as an editor takes it: from the project if it can be, else as a URL. */
export function jsonSchemasFrom(project: string, packageRoot: string): string {
  const installed = installedFor(project, packageRoot);
  if (!installed) return pathToFileURL(join(packageRoot, JSON_SCHEMAS)).href;
  const path = relative(project, join(installed, JSON_SCHEMAS)).replaceAll(sep, '/');
  return path.startsWith('../') ? path : `./${path}`;
}

/** The text of `.vscode/settings.json`. */
export function editorSettings(jsonSchemas: string): string {
  const entries = Object.entries(FILES).map(
    ([kind, files]) =>
      `    {\n      "fileMatch": ["${files}"],\n      "url": ${JSON.stringify(`${jsonSchemas}/${kind}.json`)}\n    }`,
  );
  return `{\n  "json.schemas": [\n${entries.join(',\n')}\n  ]\n}\n`;
}

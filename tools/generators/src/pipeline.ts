import { join } from 'node:path';
import {
  formatFiles,
  generateFiles,
  type GeneratorCallback,
  getProjects,
  names,
  type Tree,
} from '@nx/devkit';
import { UserError } from '@headrace/base';
import { appTypes, Catalog, isStale, nameFaults, writeGenerated } from '@headrace/catalog';

export async function pipeline(tree: Tree, { name }: { name: string }): Promise<GeneratorCallback> {
  const [fault] = nameFaults('pipeline', name);
  if (fault) throw new UserError(fault.message);
  const dataset = name.replaceAll('-', '_');
  const paths = [
    `apps/${name}`,
    `schemas/pipelines/${name}.json`,
    `schemas/tables/${dataset}/results.json`,
    `schemas/tables/${dataset}/errors.json`,
  ];
  const taken = getProjects(tree).has(name)
    ? `The project ${name}`
    : paths.find((path) => tree.exists(path));
  if (taken) throw new UserError(`${taken} exists already. Choose another name.`);

  generateFiles(tree, join(__dirname, '../pipeline-files'), '.', {
    name,
    dataset,
    // With the suffix, no name can be a reserved word or that of an import.
    constant: `${names(name).propertyName}Pipeline`,
  });
  await formatFiles(tree);
  // Runs once the schema files are on disk.
  return () =>
    appTypes(new Catalog(join(tree.root, 'schemas')), [name])
      .filter(isStale)
      .forEach(writeGenerated);
}

import importedSchema from '../../json-schemas/imported.json';
import { present } from '../model/compact';
import type { Imported } from '../model/imported';
import type { JsonFile } from './json-file';
import { checkShape } from './shape';

export function readImported(file: JsonFile): Imported {
  const entries = Object.entries(checkShape<Record<string, string[]>>(file, importedSchema) ?? {});
  return new Map(
    entries
      .filter(([name]) => name !== '$schema')
      .map(([name, environments]) => [name, present(environments) ?? []]),
  );
}

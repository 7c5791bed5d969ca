import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Enum, type Field, Root, Type } from 'protobufjs';

function faultsIn(field: Field, value: unknown, path: string): string[] {
  const type = field.resolve().resolvedType;
  // A Struct takes any JSON.
  if (type instanceof Type) return type.name === 'Struct' ? [] : messageFaults(type, value, path);
  const expected =
    field.type === 'string' ? 'string' : field.type === 'bool' ? 'boolean' : 'number';
  const isValid = type instanceof Enum ? String(value) in type.values : typeof value === expected;
  return isValid ? [] : [`${path} cannot be ${JSON.stringify(value)}`];
}

function messageFaults(type: Type, message: unknown, path: string): string[] {
  return Object.entries(message as object).flatMap(([key, value]: [string, unknown]) => {
    const field = type.fields[key];
    if (!field) return `${path} has no field ${key}`;
    if (field.repeated !== Array.isArray(value)) return `${path}.${key} has the wrong shape`;
    const items: unknown[] = field.repeated || field.map ? Object.values(value as object) : [value];
    return items.flatMap((item) => faultsIn(field, item, `${path}.${key}`));
  });
}

/** Where a JSON message departs from its definition in `@google-cloud/dataflow`. */
export function protoFaults(typeName: string, message: unknown): string[] {
  const folder = dirname(require.resolve('@google-cloud/dataflow/package.json'));
  const root = Root.fromJSON(
    JSON.parse(readFileSync(join(folder, 'build/protos/protos.json'), 'utf8')),
  );
  return messageFaults(root.lookupType(`google.dataflow.v1beta3.${typeName}`), message, typeName);
}

// Stands in for the flags and the warehouse of a run.
import { randomUUID } from 'node:crypto';
import { UserError } from '@headrace/base';
import { camelCase, Catalog, type Parameter, parameterValues } from '@headrace/catalog';
import { checkDestinations, resolveOutputs } from '@headrace/runtime/internal';
import type { Generated, Setting } from '../definition';
import { prepare, type Prepared } from './prepare';

export interface Test {
  definition: number;
  generated: Generated;
  inputs: Record<string, unknown>;
  options: Record<string, unknown>;
}

export async function prepareTest(test: Test, warn: (message: string) => void): Promise<Prepared> {
  const { definition, generated, inputs } = test;
  const { schemas, ...options } = test.options;
  const catalog = new Catalog(schemas as string | undefined);
  const declared = catalog.pipeline(generated.name).parameters;
  const unknown = Object.keys(inputs).find((key) => !(key in generated.inputs));
  if (unknown) throw new UserError(`${generated.name} has no input ${unknown}.`);

  const sideFiles: Setting['sideFiles'] = {};
  for (const { name, type, schema, required, default: fallback } of declared) {
    const key = camelCase(name);
    const isNeeded =
      key in generated.inputs && (required || (options[key] ?? fallback) !== undefined);
    if (inputs[key] === undefined && isNeeded)
      throw new UserError(`The test gives nothing for the input ${key}.`);
    if (inputs[key] === undefined) continue;
    options[key] ??= type === 'table' ? schema : key;
    if (type === 'file') sideFiles[key] = { name: key, text: inputs[key] as string };
  }
  const parameters = parameterValues(declared, options);

  const given = declared.map((parameter): [Parameter, unknown] => [
    parameter,
    parameters[camelCase(parameter.name)],
  ]);
  const tables = await checkDestinations(
    resolveOutputs(given, catalog, false),
    generated.columns,
    { check: async (targets) => targets.map(({ table }) => table.fields) },
    warn,
  );
  return prepare(
    { generated, tables, catalog, warn },
    { definition, run: randomUUID(), parameters, sideFiles, isTest: true },
  );
}

import { isUserError, quote } from '@headrace/base';
import pipelineSchema from '../../json-schemas/pipeline.json';
import { compact, present } from '../model/compact';
import type { Report } from '../model/findings';
import type { JsonFile } from './json-file';
import { checkShape, type Pruned } from './shape';
import { sameName } from '../model/table';
import { parameterValue } from '../model/parameter-values';
import {
  CELL_PARAMETERS,
  CSV_PARAMETERS,
  JSON_PARAMETERS,
  LATER_CSV_FLAGS,
  MAX_REJECTED,
  type Parameter,
  type PipelineFile,
  type Resources,
} from '../model/pipeline';
import { runParametersBeside } from '../model/run-parameters';

interface PipelineEntry extends Pick<PipelineFile, 'reads' | 'writes' | 'alerts'> {
  description: string;
  examples?: string[];
  environments?: string[];
  parameters: Record<string, Omit<Parameter, 'name'>>;
}

/** Flags that the command has besides those of a run. */
const RESERVED = ['help', 'json', 'config'];

function readResources({ tables, datasets, buckets }: Pruned<Resources> = {}): Resources {
  return {
    tables: present(tables) ?? [],
    datasets: present(datasets) ?? [],
    buckets: present(buckets) ?? [],
  };
}

function impliedBy(parameters: readonly Parameter[]): Parameter[] {
  const csvs = parameters.filter(({ type }) => type === 'csv');
  const isUndeclared = ({ name }: Parameter): boolean =>
    !parameters.some((own) => own.name === name);
  // A file that declares these two itself, as csv-load's does, types its CSV in its code.
  const declaresCells = ['date-order', 'decimal'].every((name) =>
    parameters.some((own) => own.name === name),
  );
  const forCsv = [
    ...(csvs.some(({ schema }) => schema || declaresCells)
      ? CELL_PARAMETERS.filter(isUndeclared)
      : []),
    ...(csvs.length
      ? CSV_PARAMETERS.filter((flag) => isUndeclared(flag) || !LATER_CSV_FLAGS.includes(flag.name))
      : []),
  ];
  const hasJson = parameters.some(({ type }) => type === 'json');
  const forJson = (hasJson ? JSON_PARAMETERS : []).filter(
    (flag) => isUndeclared(flag) && !forCsv.some(({ name }) => name === flag.name),
  );
  const mayReject = csvs.length || hasJson || parameters.some(({ role }) => role === 'errors');
  return [...forCsv, ...forJson, ...(mayReject ? [MAX_REJECTED] : [])];
}

export function readPipeline(name: string, file: JsonFile): PipelineFile | undefined {
  const entry = checkShape<PipelineEntry>(file, pipelineSchema);
  if (!entry) return undefined;

  const parameters = Object.entries(entry.parameters ?? {}).flatMap(([flag, parameter]) => {
    if (!parameter?.type) return [];
    return compact<Parameter>({
      ...parameter,
      name: flag,
      type: parameter.type,
      help: parameter.help ?? '',
      choices: present(parameter.choices),
      columns: present(parameter.columns),
      schema: {
        table: parameter.schema ?? parameter.default,
        csv: parameter.schema,
        json: parameter.schema,
      }[parameter.type as string],
    });
  });
  const implied = impliedBy(parameters);
  const taken = [
    ...RESERVED,
    ...[...runParametersBeside(parameters), ...implied].map((flag) => flag.name),
  ];
  for (const parameter of parameters) checkParameter(parameter, taken, file.report);
  checkRoles(parameters, file.report);

  return {
    name,
    description: entry.description ?? '',
    examples: present(entry.examples) ?? [],
    parameters: [...parameters, ...implied],
    reads: readResources(entry.reads),
    writes: readResources(entry.writes),
    alerts: { wrongRecords: entry.alerts?.wrongRecords ?? 0 },
    ...(entry.environments && { environments: present(entry.environments) ?? [] }),
  };
}

function checkParameter(parameter: Parameter, taken: string[], report: Report): void {
  const { name } = parameter;
  const path = ['parameters', name];
  if (!/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/.test(name)) {
    const message = `${quote(name)} is not a flag name. Use lower-case words joined by dashes, such as "input-csv".`;
    report('invalid-parameter', path, message, 'key');
  } else if (taken.includes(name)) {
    report('invalid-parameter', path, `--${name} is a built-in flag. Choose another name.`, 'key');
  }
  if (parameter.type === 'choice' && !parameter.choices) {
    report('invalid-parameter', path, `${quote(name)} is a choice. List its "choices".`);
  } else if (parameter.default !== undefined) {
    try {
      parameterValue(parameter, parameter.default, `The default of ${quote(name)}`);
    } catch (error) {
      if (!isUserError(error)) throw error;
      report('invalid-parameter', [...path, 'default'], error.message);
    }
  }
}

function checkRoles(parameters: readonly Parameter[], report: Report): void {
  const errors = parameters.find(({ role }) => role === 'errors');
  for (const parameter of parameters) {
    const { name, type, role, schema, columns } = parameter;
    const refuse = (key: string, fault: string): void =>
      report('invalid-parameter', ['parameters', name, key], `${quote(name)} ${fault}`);
    if (role && type !== 'table')
      refuse('role', 'is not a table, so it has no role. Remove the key.');
    else if (role && !schema)
      refuse('role', 'needs a table to type its rows. Name one as its "default" or its "schema".');
    else if (role === 'errors' && parameter !== errors)
      refuse('role', `cannot take the errors: ${quote(errors!.name)} does. Keep one.`);

    if (!columns) continue;
    const twice = columns.find(
      (column, at) => columns.findIndex((other) => sameName(other, column)) < at,
    );
    if (type === 'json')
      refuse('columns', 'is JSON, which a table types. Name one as its "schema".');
    else if (type !== 'csv')
      refuse('columns', 'is not a CSV. Choose a table’s columns in the code, with select.');
    else if (schema) refuse('columns', 'has both "columns" and a "schema". Keep one.');
    else if (twice !== undefined) refuse('columns', `lists ${quote(twice)} twice. Keep one.`);
  }
}

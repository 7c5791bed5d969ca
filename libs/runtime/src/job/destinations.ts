import { didYouMean, listOf, UsageError, UserError } from '@headrace/base';
import {
  camelCase,
  type Catalog,
  type CompiledColumns,
  compiledType,
  type Field,
  isOutput,
  type Parameter,
  parseTableName,
  sameName,
  type Table,
  tableId,
} from '@headrace/catalog';
import type { Target, Warehouse } from '@headrace/io';
import type { Destination } from './job';

const UNKNOWN: Table = { id: '', fields: [], deletionProtection: true };

/** A table that one of the pipeline's parameters names. */
export interface Output extends Target {
  parameter: Parameter;
}

/** @param hasLiveSchemas Whether the warehouse knows a table's columns when the catalog does not. */
export function resolveOutputs(
  given: readonly [Parameter, unknown][],
  catalog: Catalog,
  hasLiveSchemas: boolean,
): Output[] {
  const outputs: Output[] = [];
  const allApprovals = catalog.approvals();
  for (const [parameter, value] of given) {
    if (!isOutput(parameter) || typeof value !== 'string') continue;
    const name = parseTableName(value);
    const twin = outputs.find((output) => sameName(tableId(output.name), tableId(name)));
    if (twin) {
      throw new UsageError(
        `--${twin.parameter.name} and --${parameter.name} both name ${tableId(name)}. Give each its own table.`,
      );
    }
    const own = catalog.findTable(value);
    if (!own && catalog.findView(value)) {
      throw new UserError(
        `--${parameter.name} names the view ${tableId(name)}, which a pipeline cannot write. Name a table.`,
      );
    }
    // A table with no file of its own is a copy of the parameter's usual one, such as a test table.
    const table = own ?? (hasLiveSchemas ? UNKNOWN : catalog.table(parameter.schema ?? value));
    const id = tableId(name);
    if (table.kind && table.id === id) {
      throw new UserError(
        `--${parameter.name} names ${id}, which is of type ${table.kind} and holds no rows of its own, so a pipeline cannot write it. Name an ordinary table.`,
      );
    }
    const approvals = allApprovals.filter((approval) => approval.table === id);
    outputs.push({
      parameter,
      name,
      table: { ...table, id },
      approvals,
      catalog: catalog.folder,
      write: 'replace',
    });
  }
  return outputs;
}

/** Two edits turn any very short name into another. */
const nearMissEdits = (id: string): number => (id.length < 8 ? 1 : 2);

/** A table may do without a file, so a slip in its name would quietly read or write another table. */
export function nearMisses(given: readonly [Parameter, unknown][], catalog: Catalog): string[] {
  return given.flatMap(([{ type, schema }, value]) => {
    if (type !== 'table' || typeof value !== 'string' || catalog.findTable(value)) return [];
    const id = tableId(parseTableName(value));
    const hint = didYouMean(id, [schema ?? [], catalog.tableIds()].flat(), nearMissEdits(id));
    return hint ? `${id} has no schema file, so it is taken for a table of its own.${hint}` : [];
  });
}

/** Matches what the pipeline writes with what the table has. `lacking` are optional columns. */
export function fitColumns(
  id: string,
  written: CompiledColumns,
  fields: readonly Field[],
): { columns: Field[]; lacking: string[] } {
  const columns: Field[] = [];
  const lacking: string[] = [];
  const faults: string[] = [];
  for (const [name, type, isRequired] of written) {
    const field = fields.find((candidate) => sameName(candidate.name, name));
    if (!field && isRequired) faults.push(`it has no column ${name} (${type})`);
    else if (!field) lacking.push(name);
    else if (compiledType(field) === type) columns.push({ ...field, name });
    else faults.push(`its column ${name} is ${compiledType(field)}, not ${type}`);
  }
  for (const { name, mode } of fields) {
    if (mode !== 'REQUIRED' || written.some(([other]) => sameName(other, name))) continue;
    faults.push(`its column ${name} is REQUIRED, but the pipeline does not write it`);
  }
  if (faults.length === 0) return { columns, lacking };
  throw new UserError(
    `The pipeline cannot write ${id}: ${faults.join('; ')}. ` +
      'Deploy the table’s file, or run `headrace schema types` and build the pipeline again.',
  );
}

/** Checks every output before any work is done. Returns them by their parameters' names in code. */
export async function checkDestinations(
  outputs: readonly Output[],
  compiled: Record<string, CompiledColumns>,
  warehouse: Pick<Warehouse, 'check'>,
  warn: (message: string) => void,
): Promise<Record<string, Destination>> {
  const liveFields = await warehouse.check(outputs, warn);
  const entries = outputs.map(({ parameter, ...target }, index): [string, Destination] => {
    const key = camelCase(parameter.name);
    const { id } = target.table;
    const fields = target.table.fields.length ? target.table.fields : liveFields[index]!;
    const written =
      compiled[key] ?? fields.map((field) => [field.name, compiledType(field), true] as const);
    const { columns, lacking } = fitColumns(id, written, liveFields[index]!);
    if (lacking.length)
      warn(`${id} has no ${listOf(lacking, 'or')} column, so it is written without.`);
    return [key, { ...target, columns, lacking }];
  });
  return Object.fromEntries(entries);
}

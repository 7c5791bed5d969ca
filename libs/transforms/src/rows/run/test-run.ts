// The graph of a test: the same steps, from rows in memory to rows in memory.
import { randomUUID } from 'node:crypto';
import { UserError } from '@headrace/base';
import { camelCase, Catalog, type Field, type Parameter, parameterValues } from '@headrace/catalog';
import { outputChecker, pack, type Row, rowMaker, rowValues } from '@headrace/formats';
import { isInPartitions } from '@headrace/io';
import { flatten, type PCollection, type RunReport } from '@headrace/runtime';
import { checkDestinations, resolveOutputs } from '@headrace/runtime/internal';
import { testPipeline } from '@headrace/runtime/testing';
import type { Write } from '../../load/load-tables';
import type { Receipt } from '../../load/receipts';
import { refuseTooManyRejected, refuseUnknownColumns } from '../../load/refusals';
import { summarise } from '../../load/summarise';
import type { Generated, Setting } from '../definition';
import { Expansion, type Reading } from '../graph/expand';
import { type Batch, BATCH_ROWS } from '../logic/batch';
import type { InputStep } from '../plan';
import { fileFields, tableRead } from './inputs';
import { tableWrites } from './outputs';
import { prepare, type Prepared } from './prepare';

interface Test {
  definition: number;
  generated: Generated;
  inputs: Record<string, unknown>;
  options: Record<string, unknown>;
}

interface Outcome {
  outputs: Record<string, Row[]>;
  errors: Row[];
  report: RunReport;
}

/** Rows as they would be read back from a table. */
function asStored(rows: readonly unknown[], columns: Field[], table: string, step: string): Row[] {
  const check = outputChecker({ table, columns, step: () => step, refusesExtra: true });
  return check(rows).map(rowValues(columns));
}

function givenRows(step: InputStep, rows: Row[], prepared: Prepared): [name: string, rows: Row[]] {
  const label = `inputs.${step.input}`;
  if (step.kind !== 'table')
    return [step.input, asStored(rows, fileFields(step, prepared), step.input, label)];
  const read = tableRead(step, prepared);
  const { id, fields } = read.table;
  const names = read.columns.map(({ name }) => name);
  const make = rowMaker(names);
  const chosen = asStored(rows, fields, id, label).filter(isInPartitions(read));
  return [id, chosen.map((row) => make(names.map((name) => row[name])))];
}

const inBatches = (rows: Row[]): Batch[] =>
  Array.from({ length: Math.ceil(rows.length / BATCH_ROWS) }, (_, index) => ({
    rows: rows.slice(index * BATCH_ROWS, (index + 1) * BATCH_ROWS),
  }));

async function prepareTest(test: Test, warn: (message: string) => void): Promise<Prepared> {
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

export async function testRun(test: Test): Promise<Outcome> {
  const warnings: string[] = [];
  const prepared = await prepareTest(test, (warning) => warnings.push(warning));

  let writes = new Map<string, Write>();
  const contents = await testPipeline((of, root): Record<string, PCollection<unknown>> => {
    const readings = prepared.reads.map((step): Reading => {
      const [name, rows] = givenRows(step, test.inputs[step.input] as Row[], prepared);
      const from = { input: name, kind: step.kind };
      return {
        step,
        name,
        size: { rows: rows.length, bytes: pack(rows).length, isBounded: true },
        rows: of(...inBatches(rows)),
        receipts: of<Receipt>({ kind: 'rows', correct: rows.length, rejections: [], from }),
      };
    });
    const expansion = new Expansion(prepared, readings);
    writes = tableWrites(root, prepared, expansion);
    const written = [...writes].map(([key, { rows }]) => [`table ${key}`, rows]);
    return { ...Object.fromEntries(written), receipts: flatten(expansion.receipts) };
  });

  const stored = [...writes].map(
    ([
      key,
      {
        destination: { table, columns },
        step,
      },
    ]) => {
      const rows = (contents[`table ${key}`] as Row[][]).flat();
      return {
        key,
        table,
        rows: step ? asStored(rows, columns, table.id, step) : rows.map(rowValues(columns)),
      };
    },
  );
  const receipts = contents['receipts'] as Receipt[];
  const report = summarise(
    stored.map(({ table, rows }) => ({ table, rows: rows.length })),
    receipts,
  );
  refuseUnknownColumns(receipts);
  const { maxRejected } = prepared.setting.parameters;
  // A test of one bad row is no broken input, so the limits hold only when one is given.
  if (maxRejected !== undefined) refuseTooManyRejected(report, receipts, maxRejected as number);

  const byKey = Object.fromEntries(stored.map(({ key, rows }) => [key, rows]));
  const { [test.generated.errors ?? '']: errors = [], ...outputs } = byKey;
  return { outputs, errors, report: { ...report, warnings: [...warnings, ...report.warnings] } };
}

// The graph of a test: the same steps, from rows in memory to rows in memory.
import type { Field } from '@headrace/catalog';
import { BATCH_ROWS, outputChecker, pack, type Row, rowMaker, rowValues } from '@headrace/formats';
import { isInPartitions } from '@headrace/io';
import { flatten, type PCollection, type RunReport } from '@headrace/runtime';
import { testPipeline } from '@headrace/runtime/testing';
import type { Write } from '../../load/load-tables';
import type { Receipt } from '../../load/receipts';
import { refuseTooManyRejected, refuseUnknownColumns } from '../../load/refusals';
import { summarise } from '../../load/summarise';
import { Expansion, type Reading } from '../graph/expand';
import type { Batch } from '../logic/batch';
import type { InputStep } from '../plan';
import { fileFields, tableRead } from './inputs';
import { tableWrites } from './outputs';
import type { Prepared } from './prepare';
import { prepareTest, type Test } from './prepare-test';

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

  const stored = [...writes].map(([key, { destination, step }]) => {
    const { table, columns } = destination;
    const given = (contents[`table ${key}`] as Row[][]).flat();
    const rows = step ? asStored(given, columns, table.id, step) : given.map(rowValues(columns));
    return { key, table, rows };
  });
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

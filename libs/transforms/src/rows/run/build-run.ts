// The graph of a real run: from files and the warehouse, to a commit.
import { notLocalWarning } from '@headrace/catalog';
import { keyColumns, openWarehouse, storeFor, type TableExport } from '@headrace/io';
import { flatten, type Job, type PCollection, type Root } from '@headrace/runtime';
import type { Use } from '../../files/row-source';
import { takersOf, trackFiles } from '../../files/track-files';
import { loadTables } from '../../load/load-tables';
import type { RejectedRow } from '../../load/receipts';
import { rowJudge } from '../../load/row-judge';
import { findSideFile } from '../../text/side-file';
import type { Setting } from '../definition';
import { Expansion, type Reading } from '../graph/expand';
import { readFiles } from '../graph/read-files';
import { readTables } from '../graph/read-tables';
import type { Size } from '../graph/sizes';
import { type FileFormat, originsOf, type Step, writingIn } from '../plan';
import { fileTargets } from './file-targets';
import { fileFields, tableRead } from './inputs';
import { exportLocalView } from './local-views';
import { tableWrites } from './outputs';
import { type Launch, prepare, type Prepared } from './prepare';

const USUAL_LINE_BYTES = 50;
const USUAL_GZIP_RATIO = 10;

async function filesSize(pattern: string, { cloud, workingFolder }: Job): Promise<Size> {
  const files = await storeFor(pattern, cloud).match(pattern, workingFolder);
  const bytes = files.reduce(
    (total, { path, size }) => total + size * (/\.gz$/i.test(path) ? USUAL_GZIP_RATIO : 1),
    0,
  );
  return { rows: bytes / USUAL_LINE_BYTES, bytes, isBounded: true };
}

/** How an input's cells are read, by what the steps after it need. */
function useOf(step: Step<FileFormat>, { plan, tables }: Prepared): Use {
  const takers = plan.takersOf(step);
  const notesLacking = plan.writes.some(
    (end) => end.write === 'merge' && originsOf(end).includes(step),
  );
  const isStored = takers.every(
    (taker) => taker.kind === 'writeTo' && taker.output === step.typedBy && !taker.scope,
  );
  if (!isStored) return { isForAuthor: true, keepsSources: true, notesLacking };

  // Rows that no step will see are checked for their table, but get none of an author's forms.
  const destination = { ...tables[step.typedBy!]!, ...writingIn(takers[0] as Step<'writeTo'>) };
  const key = keyColumns(destination.table, destination.columns);
  return {
    keepsSources: notesLacking || rowJudge(destination) !== undefined,
    notesLacking,
    needed: notesLacking ? key.map(({ name }) => name) : undefined,
  };
}

async function fileReading(
  root: Root,
  job: Job,
  step: Step<FileFormat>,
  prepared: Prepared,
): Promise<Reading> {
  const { plan, generated, setting } = prepared;
  const pattern = setting.parameters[step.input] as string;
  const targets = fileTargets(step, prepared);
  // A remote job should not take minutes to learn that there is no history.
  if (prepared.isRemote && targets.some(({ newFilesOnly }) => newFilesOnly))
    await takersOf({ job, targets });
  const tracked = trackFiles(root, job, pattern, targets);
  const use = useOf(step, prepared);
  const fields = fileFields(step, prepared);
  const { records, errors, receipts } = readFiles(
    root,
    step.kind,
    { job, pattern, files: tracked.files, parameters: setting.parameters, fields },
    generated.inputs[step.input] === 'text' ? 'text' : use,
  );
  // Only a shuffle depends on the size, and finding it means listing the files once more.
  const shuffles = plan.steps.some(({ kind }) => ['join', 'aggregate', 'distinct'].includes(kind));
  return {
    step,
    name: pattern,
    size: shuffles ? await filesSize(pattern, job) : { rows: 0, bytes: 0, isBounded: false },
    rows: records,
    errors: errors as PCollection<RejectedRow[]>,
    receipts: tracked.receipts ? flatten([receipts, tracked.receipts]) : receipts,
    isStored: !use.isForAuthor,
  };
}

async function tableReadings(root: Root, job: Job, prepared: Prepared): Promise<Reading[]> {
  const steps = prepared.reads.filter((step) => step.kind === 'table');
  if (steps.length === 0) return [];
  const reads = steps.map((step) => tableRead(step, prepared));
  const ready: Record<number, TableExport> = {};
  for (const [index, read] of reads.entries()) {
    const view = await exportLocalView(job, read, prepared);
    if (view) ready[index] = view;
  }
  const stored = reads.filter((_, index) => !ready[index]);
  if (job.warehouse.kind === 'duckdb')
    for (const warning of stored.flatMap(({ table }) => notLocalWarning(table) ?? []))
      prepared.warn(warning);
  const sizes = await openWarehouse(job.warehouse).measure(stored, prepared.warn);
  return readTables(root, job, reads, ready).map((collections, index) => {
    const view = ready[index];
    const size = view ? { rows: view.rows!, bytes: view.files[0]!.size } : sizes.shift()!;
    return {
      step: steps[index]!,
      name: reads[index]!.table.id,
      size: { ...size, isBounded: true },
      ...collections,
    };
  });
}

export async function buildRun(
  root: Root,
  job: Job,
  launch: Launch,
  { definition, parameters }: Pick<Setting, 'definition' | 'parameters'>,
): Promise<void> {
  const sideFiles: Setting['sideFiles'] = {};
  for (const [key, kind] of Object.entries(launch.generated.inputs)) {
    if (kind === 'file' && parameters[key] !== undefined)
      sideFiles[key] = await findSideFile(parameters[key] as string, job);
  }
  const prepared = await prepare(launch, { definition, parameters, run: job.id, sideFiles });

  const readings = await tableReadings(root, job, prepared);
  for (const step of prepared.reads) {
    if (step.kind !== 'table') readings.push(await fileReading(root, job, step, prepared));
  }
  const expansion = new Expansion(prepared, readings);
  loadTables({
    job,
    writes: [...tableWrites(root, prepared, expansion).values()],
    receipts: expansion.receipts,
    maxRejected: parameters['maxRejected'] as number | undefined,
  });
}

import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { count, didYouMean, quote } from '@headrace/base';
import { HISTORY_DATASET, type Parameter, PLACE_PARAMETERS } from '@headrace/catalog';
import { noWarehouse, openWarehouse, type WarehouseLocation } from '@headrace/io';
import { addExamples, addFlags } from '../flags';
import { RUNS_FORMATS } from '../output/runs-formats';
import { formatParameter, settingsFrom } from '../parameters';
import { pipelineApps } from '../pipelines';
import { locationFrom } from '../warehouse-flags';

const RUNS_ON_A_SCREEN = 20;
const ALL_RUNS = 2 ** 31 - 2;

const FORMAT = formatParameter('table', 'csv', 'json');
const PIPELINE: Parameter = { name: 'pipeline', type: 'text', help: 'List only its runs.' };
const LIMIT: Parameter = {
  name: 'limit',
  type: 'count',
  help: `The most runs to list. Left out: ${RUNS_ON_A_SCREEN} in a table, and all in CSV or JSON.`,
};

const NO_HISTORY = `warning: No history is kept here, because the tables of the dataset ${HISTORY_DATASET} do not exist. Deploy the stack to create them: runs are recorded from then on.`;

function whyNone(location: WarehouseLocation, pipeline: string | undefined): string {
  if (location.kind === 'duckdb' && !existsSync(location.file))
    return noWarehouse(location.file).message;
  if (pipeline === undefined) return 'No run has been recorded yet.';
  const known = pipelineApps();
  const hint = known.includes(pipeline) ? '' : didYouMean(pipeline, known);
  return `No run of ${quote(pipeline)} has been recorded.${hint}`;
}

async function listRuns(flags: Record<string, unknown>): Promise<void> {
  const settings = settingsFrom(flags);
  const format = settings.text(FORMAT) as keyof typeof RUNS_FORMATS;
  const limit = Number(settings.get(LIMIT) ?? (format === 'table' ? RUNS_ON_A_SCREEN : ALL_RUNS));
  const [location, pipeline] = [locationFrom(settings), settings.text(PIPELINE)];
  // One more than is listed shows whether there are older ones.
  const runs = await openWarehouse(location).runs({ pipeline, limit: limit + 1 });
  for await (const text of RUNS_FORMATS[format](runs?.slice(0, limit) ?? []))
    process.stdout.write(text);

  if (!runs) console.error(NO_HISTORY);
  else if (runs.length === 0) console.error(whyNone(location, pipeline));
  else if (runs.length > limit)
    console.error(`The list stops after ${count(limit, 'run')}. Raise --limit to see older ones.`);
}

export function addRunsCommand(program: Command): void {
  const command = program.command('runs').description('List past runs, the newest first.');
  addFlags(command, [FORMAT, PIPELINE, LIMIT, ...PLACE_PARAMETERS]);
  addExamples(command, [
    'headrace runs',
    'headrace runs --pipeline csv-load --limit 1 --format json',
  ]).action(listRuns);
}

import { parseArgs } from 'node:util';
import type { Command } from 'commander';
import {
  authorsLine,
  blameAuthor,
  explanationOf,
  messageOf,
  printable,
  quote,
  UsageError,
} from '@headrace/base';
import { type PipelineFile, runParametersBeside } from '@headrace/catalog';
import { addExamples } from '../flags';
import { abortOnInterrupt } from '../interrupt';
import { ProgressBar } from '../output/progress-bar';
import { formatSummary } from '../output/summary';
import { catalogFor, JSON_SWITCH, settingsFrom } from '../parameters';
import { loadPipeline, pipelineApps, pipelinesNamedIn } from '../pipelines';
import { addRunFlags } from '../run-help';
import { Settings } from '../settings';
import { refreshPipeline } from '../refresh-pipeline';

/** What a pipeline prints, in any thread, must not become part of the JSON. Returns the way back. */
function divertStdout(): () => void {
  const { write } = process.stdout;
  process.stdout.write = process.stderr.write.bind(process.stderr);
  return () => (process.stdout.write = write);
}

/** A promise that an author did not await, or a timer of theirs, fails outside any step. */
function strayFailure(error: Error): unknown {
  return authorsLine(error.stack) ? blameAuthor(error, 'Work that no step waited for') : error;
}

async function run(pipeline: PipelineFile, command: Command): Promise<void> {
  if (command.args.length > 0) {
    throw new UsageError(
      `${quote(command.args[0])} belongs to no flag. If the shell expanded a glob, put the glob in quotes.`,
    );
  }
  const settings = settingsFrom(command.opts());
  const options = settings.all([
    ...pipeline.parameters,
    ...runParametersBeside(pipeline.parameters),
  ]);
  const asJson = settings.get(JSON_SWITCH);

  const progress =
    process.stderr.isTTY && options['runner'] === 'local'
      ? new ProgressBar(process.stderr)
      : undefined;
  const started = performance.now();
  const controller = abortOnInterrupt('No table was changed.');
  // It stops the run like an interrupt, so that a run which has committed still exits with 0.
  const stray: unknown[] = [];
  process.on('uncaughtException', (error) => {
    stray.push(strayFailure(error));
    controller.abort(stray[0]);
  });
  process.on('exit', (status) => {
    if (status !== 0 || stray.length === 0) return;
    console.error(`warning: After the commit: ${explanationOf(stray[0]) ?? messageOf(stray[0])}`);
  });
  const restoreStdout = asJson ? divertStdout() : undefined;
  const report = await loadPipeline(pipeline.name)
    .run({
      ...options,
      signal: controller.signal,
      onProgress: progress?.update,
      onStatus: console.error,
    })
    .finally(() => {
      progress?.clear();
      restoreStdout?.();
    });

  for (const warning of report.warnings) console.error(printable(`warning: ${warning}`));
  const seconds = (performance.now() - started) / 1000;
  console.log(asJson ? JSON.stringify(report) : formatSummary(report, seconds, options));
}

export function addRunCommand(program: Command, args: string[]): void {
  const parent = program.command('run').description('Run a pipeline.');
  addExamples(parent, [
    'headrace run address-match --input-csv examples/address-pairs.csv',
    'headrace run address-match --help',
  ]);
  parent.addHelpText(
    'afterAll',
    '\nEach flag can also be set as a variable (--input-csv as HEADRACE_INPUT_CSV), in .env, or in\nthe --config file. A flag outranks a variable, and a variable the file.',
  );
  // A faulty pipeline file must not stop the commands that help to mend it.
  if (!args.includes('run')) return;

  // The flags come from the catalog, so the flags that choose the catalog are read first.
  const { values } = parseArgs({
    args,
    strict: false,
    options: { schemas: { type: 'string' }, config: { type: 'string' } },
  });
  const early = Object.entries(values).filter(([, value]) => typeof value === 'string');
  const catalog = catalogFor(new Settings(Object.fromEntries(early)));

  const asked = pipelinesNamedIn(args);
  for (const pipeline of (asked.length ? asked : pipelineApps()).flatMap(
    (name) => catalog.findPipeline(name) ?? [],
  )) {
    const command = parent.command(pipeline.name).description(pipeline.description);
    addRunFlags(command, pipeline);
    addExamples(
      command,
      pipeline.examples.map((flags) => `headrace run ${pipeline.name} ${flags}`),
    );
    command.allowExcessArguments().action(() => {
      refreshPipeline(pipeline, catalog);
      return run(pipeline, command);
    });
  }
}

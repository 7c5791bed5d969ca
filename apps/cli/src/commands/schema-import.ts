import { join } from 'node:path';
import type { Command } from 'commander';
import { UsageError, UserError } from '@headrace/base';
import {
  CatalogFiles,
  displayPath,
  type Environment,
  environmentsBeside,
  IMPORTED_FILE,
  type Parameter,
  projectFolder,
} from '@headrace/catalog';
import { resolvePlace } from '@headrace/io';
import { addExamples, addFlags, runParameter } from '../flags';
import { LiveProject } from '../import/live-project';
import type { Outcome } from '../import/outcome';
import { importReport } from '../import/report';
import { select } from '../import/selection';
import { survey } from '../import/survey';
import { ProgressBar } from '../output/progress-bar';
import { settingsFrom } from '../parameters';
import type { Settings } from '../settings';

const PLACE: Parameter[] = [
  { ...runParameter('env'), help: 'The environment of infra/environments.json to read.' },
  { ...runParameter('project'), help: 'The project to read, in place of an environment.' },
  runParameter('bigquery-endpoint'),
];
const SCHEMAS: Parameter = {
  ...runParameter('schemas'),
  help: 'The catalog folder. Left out: the nearest schemas/ upward, else a new one here.',
};
const CHECK: Parameter = {
  name: 'check',
  type: 'switch',
  help: 'Write nothing, and fail if the files and the project differ.',
};

interface Source {
  project: LiveProject;
  environment?: Environment;
  /** Whether the environment was named, and not just found by its project. */
  isNamed: boolean;
}

function sourceFrom(settings: Settings, folder: string): Source {
  const { cloud, environment: named } = resolvePlace(settings.all(PLACE));
  const { project } = cloud;
  if (!project) throw new UsageError('Say where to read: give --env NAME or --project PROJECT.');
  if (named && named.project !== project)
    throw new UsageError(
      `The environment ${named.name} is the project ${named.project}, not ${project}. Give --env or --project alone.`,
    );
  const environment = named ?? environmentsBeside(folder)?.find((each) => each.project === project);
  return { project: new LiveProject({ ...cloud, project }), environment, isNamed: !!named };
}

function recordNote({ project, environment }: Source, folder: string): string {
  return environment
    ? `${displayPath(join(folder, IMPORTED_FILE))} records what matches its file, so a deploy of ${environment.name} adopts it.`
    : `Nothing is recorded, because no environment has the project ${project.id}. Run this again once one has, or its deploy will try to create these tables.`;
}

async function importSchemas(names: string[], flags: Record<string, unknown>): Promise<void> {
  // They measure the width of text, and its tables would slow every other command's start.
  const { judgeSurvey } = await import('../import/judge-survey');
  const { writeFiles } = await import('../import/write-files');
  const settings = settingsFrom(flags);
  const isCheck = settings.get(CHECK) === true;
  if (names.length === 0 && !isCheck)
    throw new UsageError('Name the datasets or tables to import, such as shop or shop.orders.');
  // Not a Catalog's folder, which is the packaged one where there is no other.
  const folder = settings.text(SCHEMAS) ?? join(projectFolder(), 'schemas');
  const source = sourceFrom(settings, folder);
  const { project, environment } = source;
  const files = new CatalogFiles(folder);
  const asked = names.length
    ? names
    : files.datasets.filter((name) => files.isDeployed(name, environment));
  if (asked.length === 0)
    throw new UserError(`There is no table or dataset in ${displayPath(folder)} to compare.`);

  const bar = process.stderr.isTTY ? new ProgressBar(process.stderr) : undefined;
  const started = performance.now();
  const onProgress = (share: number): void => {
    const seconds = (performance.now() - started) / 1000;
    bar?.update({ stage: 'Reading tables', share, seconds, counters: {} });
  };
  const selections = select(asked, project.id);
  onProgress(0);
  const found = await survey(selections, { project, files, onProgress }).finally(() =>
    bar?.clear(),
  );
  const outcomes = await judgeSurvey(found, files, {
    project: project.id,
    environment,
    statesLocation: !source.isNamed,
    isCheck,
  });
  if (!isCheck) writeFiles(outcomes, files, environment?.name);

  const has = (...statuses: Outcome['status'][]): boolean =>
    outcomes.some(({ status }) => statuses.includes(status));
  console.log(importReport(outcomes, { folder, project: project.id, isCheck }));
  if (!isCheck && has('new', 'same')) console.log(recordNote(source, folder));
  if (!isCheck && has('differs'))
    console.log(
      'What differs is neither overwritten nor recorded. Make the two agree, and run this again.',
    );
  if (has('differs', 'failed') || (isCheck && has('new', 'missing'))) process.exitCode = 1;
}

export function addImportCommand(schema: Command): void {
  const command = schema
    .command('import')
    .description(
      'Write the files of datasets, tables and views that BigQuery has already. Only reads there.',
    )
    .argument(
      '[names...]',
      'Each a dataset or dataset.table. Left out with --check, the whole catalog.',
    );
  addFlags(command, [CHECK, SCHEMAS, ...PLACE]);
  addExamples(command, [
    'headrace schema import shop --env prod',
    'headrace schema import shop.orders crm --project acme-data',
    'headrace schema import --check --env prod',
  ]).action(importSchemas);
}

import { count } from '@headrace/base';
import {
  type Dataset,
  datasetOf,
  type LiveDataset,
  isBlocking,
  parseTableName,
  type Table,
  tableDrift,
  tablePath,
} from '@headrace/catalog';
import { type Check, failed, passed, shell, unchecked } from './check';
import { checkView } from './views';
import { attempt, checkEach, deploy, type Visit } from './visit';

const VIEWER = 'roles/bigquery.metadataViewer';
const CHANGES_SHOWN = 3;

async function checkTable(visit: Visit, file: Table, liveDataset: LiveDataset): Promise<Check> {
  const { project } = visit.environment;
  const name = parseTableName(file.id);
  const live = await visit.google.table(project, name.dataset, name.table);
  if (!live) return failed(file.id, 'Not found.', deploy(visit));

  const command = shell`bq show --format=prettyjson ${`${project}:${file.id}`}`;
  const kind = file.kind ?? 'TABLE';
  if (live.type && live.type !== kind)
    return failed(file.id, `Its type is ${live.type}, not ${kind}.`, {
      advice: `Rename it, or ${tablePath(name)}.`,
      command,
    });
  const { datasets, tables } = visit.catalog;
  const changes = tableDrift(live, file, {
    project,
    liveDataset,
    dataset: datasets.find((each) => each.name === name.dataset),
    tableOf: (id) => tables.find((each) => each.id === id),
  });
  if (!changes)
    return unchecked(file.id, 'It has a column that Headrace cannot read.', { command });
  if (changes.length === 0) return passed(file.id, 'Columns and settings match the catalog.');

  const unsafe = changes.filter(isBlocking);
  const ordered = [...new Set([...unsafe, ...changes])].map(({ message }) => message);
  const rest =
    ordered.length > CHANGES_SHOWN ? [`And ${ordered.length - CHANGES_SHOWN} more.`] : [];
  const message = [
    'A deploy of its file would change it.',
    ...ordered.slice(0, CHANGES_SHOWN),
    ...rest,
  ].join(' ');
  const advice = `That is not safe, so a deploy needs an approval. To keep the table as it is, make ${tablePath(name)} match this:`;
  return failed(file.id, message, unsafe.length ? { advice, command } : deploy(visit));
}

export async function checkTables(visit: Visit): Promise<Check[]> {
  const { catalog, environment, google } = visit;
  const found = new Map<string, LiveDataset>();

  // A dataset that is missing or closed stands for all of its tables.
  const checkDataset = ({ name, location = environment.location }: Dataset): Promise<Check[]> => {
    const own = catalog.tables.filter(({ id }) => datasetOf(id) === name);
    const subject = `${name} (${count(own.length, 'table')})`;
    return attempt(visit, subject, ['bigquery.datasets.get', VIEWER], async () => {
      const live = await google.dataset(environment.project, name);
      if (!live) return failed(subject, 'Not found.', deploy(visit));
      found.set(name, live);
      if (live.location.toUpperCase() === location.toUpperCase()) return [];
      return failed(name, `In ${live.location}, but meant to be in ${location}.`, {
        advice: `A deploy cannot move a dataset. Set "location": "${live.location}" in datasets/${name}.json first.`,
        ...deploy(visit),
      });
    });
  };
  const datasets = await checkEach(catalog.datasets, checkDataset);
  const tables = await checkEach(
    catalog.tables.filter((table) => found.has(datasetOf(table.id))),
    (table) =>
      attempt(visit, table.id, ['bigquery.tables.get', VIEWER], () =>
        checkTable(visit, table, found.get(datasetOf(table.id))!),
      ),
  );
  const views = await checkEach(
    catalog.views.filter((view) => found.has(datasetOf(view.id))),
    (view) =>
      attempt(visit, view.id, ['bigquery.tables.get', VIEWER], () => checkView(visit, view, found)),
  );
  return [...datasets, ...tables, ...views];
}

// Decides what becomes of each live dataset. Nothing here writes.
import {
  type CatalogFiles,
  type Dataset,
  datasetDrift,
  datasetOf,
  type Environment,
  type LiveDataset,
  tidyDataset,
} from '@headrace/catalog';
import { judgeTables } from './judge-tables';
import { judgeViews } from './judge-views';
import { jsonText } from './json-text';
import { faultIn, FileNames } from './new-file';
import { compared, failed, type Outcome } from './outcome';
import type { Survey } from './survey';

interface Origin {
  project: string;
  environment?: Environment;
  /** Even where it is the environment's. */
  statesLocation: boolean;
  /** Then no file is to be added, and a dataset without one is compared as it would be deployed. */
  isCheck: boolean;
}

/** With the dataset as the catalog will have it, unless it can have none. */
function judgeDataset(
  name: string,
  live: LiveDataset,
  files: CatalogFiles,
  { environment, statesLocation, isCheck }: Origin,
): [Outcome, Dataset?] {
  const path = `datasets/${name}.json`;
  if (!files.isDeployed(name, environment))
    return [
      failed(name, `${path} keeps it out of ${environment!.name}. Add that to its "environments".`),
    ];
  const value = tidyDataset(live, environment);
  if (!statesLocation && live.location.toUpperCase() === environment?.location.toUpperCase())
    delete value['location'];
  const text = jsonText(value);
  const draft = files.draft(path, text);
  const fault = faultIn(draft);
  if (fault) return [failed(name, fault)];

  const file = files.dataset(name);
  const outcome = compared(name, path, datasetDrift(live, file ?? { name }, environment));
  if (file) return [outcome, file];
  if (files.datasets.includes(name)) {
    if (isCheck || (outcome.status === 'same' && environment)) return [outcome, { name }];
    // A new file would change the dataset there too.
    const others = files
      .imported()
      .get(name)
      ?.filter((each) => each !== environment?.name);
    if (outcome.status === 'differs' && others?.length) {
      const why = `There is no such file, because the dataset needed none in ${others.join(', ')}.`;
      return [{ ...outcome, why }, { name }];
    }
  }
  return [{ name, status: 'new', path, text }, draft.dataset];
}

/** Each dataset comes before its tables, and each table after those that its keys refer to. Views come last. */
export async function judgeSurvey(
  survey: Survey,
  files: CatalogFiles,
  origin: Origin,
): Promise<Outcome[]> {
  const names = new FileNames(files.datasets);
  const datasets = new Map<string, Dataset>();
  const ofDatasets = [...survey.datasets.keys()].sort().map((name) => {
    const why =
      name === 'node_modules' ? 'A catalog never reads a folder of that name.' : names.whyNot(name);
    if (why) return failed(name, why);
    const [outcome, dataset] = judgeDataset(name, survey.datasets.get(name)!, files, origin);
    if (dataset) datasets.set(name, dataset);
    if (dataset) names.take(name);
    return outcome;
  });
  const { outcomes: ofTables, drafted } = judgeTables(survey, files, datasets, origin);
  const inCatalog = [...survey.bystanders, ...survey.datasets].filter(
    ([name]) =>
      datasets.has(name) ||
      (files.datasets.includes(name) && files.isDeployed(name, origin.environment)),
  );
  const views = new Map([...survey.views].filter(([id]) => datasets.has(datasetOf(id))));
  const place = { ...origin, datasets: new Map(inCatalog) };
  const ofViews = (await judgeViews(views, files, drafted, place)).map((each) => ({
    ...each,
    isView: true,
  }));

  // A dataset with nothing to say is defined by its tables, if it has any.
  const kept = [...ofTables, ...ofViews]
    .filter(({ path }) => path)
    .map(({ name }) => datasetOf(name));
  const withTables = new Set([...kept, ...files.datasets]);
  for (const outcome of ofDatasets)
    if (outcome.text === jsonText({}) && withTables.has(outcome.name)) delete outcome.text;
  return [...ofDatasets, ...ofTables, ...ofViews, ...survey.outcomes];
}

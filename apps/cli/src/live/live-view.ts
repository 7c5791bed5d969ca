// From what BigQuery says of a view to what its files need to say, and how the two differ.
import { isDeepStrictEqual } from 'node:util';
import { shorten } from '@headrace/base';
import {
  CatalogFiles,
  datasetOf,
  type Environment,
  type LiveDataset,
  type LiveTable,
  tidyTable,
  type View,
} from '@headrace/catalog';

interface Definition {
  query?: string;
  useLegacySql?: boolean;
  useExplicitColumnNames?: boolean;
  privacyPolicy?: object;
  enableRefresh?: boolean;
  refreshIntervalMs?: string;
  allowNonIncrementalDefinition?: boolean;
}

export interface Place {
  project: string;
  environment?: Environment;
  /** Those of the catalog, which hold the authorisations. */
  datasets: ReadonlyMap<string, LiveDataset>;
}

type Json = Record<string, unknown>;

const USUAL_REFRESH_MS = '1800000';
const SETTINGS = [
  ...['description', 'friendlyName', 'labels', 'resourceTags', 'expirationTime', 'maxStaleness'],
  ...['timePartitioning', 'rangePartitioning', 'clustering', 'encryptionConfiguration'],
];

export const isViewType = (type?: string): boolean =>
  type === 'VIEW' || type === 'MATERIALIZED_VIEW';

export const definitionOf = (live: LiveTable): Definition =>
  live['materializedView'] ?? live['view'] ?? {};

export function whyNoView(live: LiveTable): string | undefined {
  const { useLegacySql = live.type === 'VIEW', privacyPolicy } = definitionOf(live);
  if (useLegacySql) return 'It is a view in legacy SQL. Rewrite it in GoogleSQL to import it.';
  if (privacyPolicy) return 'It is a view with an analysis rule, which a deploy would take away.';
  return live['tableReplicationInfo'] ? 'It is the replica of a materialized view.' : undefined;
}

function authorizedOn(id: string, { project, datasets }: Place): string[] {
  const isIt = ({ view }: { view?: Record<string, string> }): boolean =>
    view?.['projectId'] === project && `${view['datasetId']}.${view['tableId']}` === id;
  return [...datasets]
    .flatMap(([name, { access = [] }]) => ((access as object[]).some(isIt) ? name : []))
    .sort();
}

export function viewSettings(id: string, live: LiveTable, place: Place): Json {
  const liveDataset = place.datasets.get(datasetOf(id))!;
  const tidy = tidyTable(
    { ...live, schema: undefined },
    { liveDataset, environment: place.environment },
  );
  // A materialized view takes this from its table.
  delete tidy.timePartitioning?.expirationMs;
  const settings: Json = Object.fromEntries(
    Object.entries(tidy).filter(([key]) => SETTINGS.includes(key)),
  );
  const datasets = authorizedOn(id, place);
  if (datasets.length) settings['authorizedOn'] = datasets;
  if (live.type === 'VIEW') return settings;
  const {
    enableRefresh,
    refreshIntervalMs = USUAL_REFRESH_MS,
    allowNonIncrementalDefinition,
  } = definitionOf(live);
  const materializedView = {
    ...(enableRefresh === false && { enableRefresh }),
    ...(refreshIntervalMs !== USUAL_REFRESH_MS && { refreshIntervalMs }),
    ...(allowNonIncrementalDefinition && { allowNonIncrementalDefinition }),
  };
  return { ...settings, materializedView };
}

const NOT_SETTINGS = ['id', 'sql', 'path', 'queryAt'];
const shown = (value: unknown): string =>
  value === undefined ? 'none' : shorten(JSON.stringify(value), 200);

/**
 * A sentence for each difference. Labels that the file does not name are none.
 * @param plain Gives a query without its project, as `portableQuery` does.
 */
export function viewDrift(
  live: LiveTable,
  file: View,
  place: Place,
  plain: (sql: string) => string,
): string[] {
  const settings = JSON.stringify({ description: '', ...viewSettings(file.id, live, place) });
  const stored = CatalogFiles.draftView(file.id, 'SELECT 1', settings).view!;
  const labels = Object.entries(live.labels ?? {}).filter(([key]) => key in (file.labels ?? {}));
  const usual = ({ materializedView: stated }: View): Json => ({
    materializedView: stated && { refreshIntervalMs: Number(USUAL_REFRESH_MS), ...stated },
  });
  const before: Json = {
    ...stored,
    ...usual(stored),
    labels: file.labels && Object.fromEntries(labels),
  };
  const authorised = file.authorizedOn?.filter((name) => place.datasets.has(name));
  const after: Json = {
    ...file,
    ...usual(file),
    authorizedOn: authorised?.length ? authorised : undefined,
  };
  // It may have its dataset's key.
  if (!file.kmsKeyName) delete before['kmsKeyName'];
  const isSameQuery = plain(definitionOf(live).query ?? '').trim() === plain(file.sql).trim();
  return [
    ...(isSameQuery ? [] : ['The query differs.']),
    ...Object.keys({ ...before, ...after })
      .filter((key) => !NOT_SETTINGS.includes(key) && !isDeepStrictEqual(before[key], after[key]))
      .map((key) => `${key} is ${shown(before[key])} there, and ${shown(after[key])} in the file.`),
  ];
}

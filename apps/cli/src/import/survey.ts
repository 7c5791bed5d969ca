// Reads all that was asked for, before anything is judged or written.
import pMap from 'p-map';
import {
  type CatalogFiles,
  HISTORY_DATASET,
  type LiveDataset,
  type LiveTable,
} from '@headrace/catalog';
import { READS_AT_ONCE } from '../live/google-reader';
import { isViewType, whyNoView } from '../live/live-view';
import { chooseTables, whyNoTable } from './choose-tables';
import { Denied, type LiveProject } from './live-project';
import { failed, type Outcome, passedOver } from './outcome';
import type { Selection } from './selection';

export interface Survey {
  datasets: Map<string, LiveDataset>;
  tables: Map<string, LiveTable>;
  views: Map<string, LiveTable>;
  /** The catalog's other datasets, on which a view may be authorised. */
  bystanders: Map<string, LiveDataset>;
  /** Of all that is in none of these. */
  outcomes: Outcome[];
}

interface Sources {
  project: LiveProject;
  files: CatalogFiles;
  onProgress?: (share: number) => void;
}

function whyNotManaged(name: string, live?: LiveDataset): string | undefined {
  if (name.toLowerCase() === HISTORY_DATASET) return 'It holds the history of Headrace’s runs.';
  if (live?.linkedDatasetSource ?? live?.type === 'LINKED')
    return 'It is a linked dataset, whose tables belong to its publisher.';
  return undefined;
}

const HIDDEN = 'It is hidden, as BigQuery’s own datasets are. Name its tables to import them.';

/** In a case-insensitive dataset any spelling finds a table, but its file needs the real one. */
const misspelt = (name: string, real: string): Outcome =>
  failed(name, `BigQuery spells it ${real}. Use that spelling.`);

export async function survey(
  selections: readonly Selection[],
  { project, files, onProgress }: Sources,
): Promise<Survey> {
  const found: Survey = {
    datasets: new Map(),
    tables: new Map(),
    views: new Map(),
    bystanders: new Map(),
    outcomes: [],
  };
  const asked = new Set<string>();
  const note = (outcome: Outcome): [] => (found.outcomes.push(outcome), []);
  const noteDenial = (name: string, error: unknown): [] => {
    if (error instanceof Denied) return note(failed(name, error.message));
    throw error;
  };
  const absent = (name: string, hasFile: boolean): Outcome =>
    hasFile ? { name, status: 'missing' } : failed(name, `It is not in ${project.id}.`);

  async function readDataset({ dataset, isWhole, named }: Selection): Promise<[string, string][]> {
    const isKnown = files.datasets.includes(dataset);
    const live = whyNotManaged(dataset) ? undefined : await project.dataset(dataset);
    const isHidden = dataset.startsWith('_') && !isKnown && named.size === 0;
    const why = whyNotManaged(dataset, live) ?? (isHidden ? HIDDEN : undefined);
    if (why) return note((named.size || isKnown ? failed : passedOver)(dataset, why));
    if (!live) return note(absent(dataset, isKnown));
    const real = live.datasetReference?.datasetId ?? dataset;
    if (real !== dataset) return note(misspelt(dataset, real));

    const wanted = new Set([
      ...named,
      ...(isWhole ? [...files.tablesIn(dataset), ...files.viewsIn(dataset)] : []),
    ]);
    const listed = isWhole ? await project.tables(dataset) : [];
    const { chosen, others } = chooseTables(dataset, listed, wanted);
    for (const table of wanted) asked.add(`${dataset}.${table}`);
    found.datasets.set(dataset, live);
    others.forEach(note);
    return chosen.map((table) => [dataset, table]);
  }

  async function readTable(dataset: string, table: string): Promise<unknown> {
    const [id, live] = [`${dataset}.${table}`, await project.table(dataset, table)];
    if (!live) return note(absent(id, files.has(id)));
    const [real, why] = [live.tableReference?.tableId ?? table, whyNoTable(live.type)];
    if (real !== table) return note(misspelt(id, `${dataset}.${real}`));
    if (why) return note(failed(id, why));
    if (!isViewType(live.type))
      return files.view(id)
        ? note(failed(id, 'It is a table, but its file defines a view.'))
        : found.tables.set(id, live);
    const whyNot = whyNoView(live);
    if (!whyNot) return found.views.set(id, live);
    return note({ ...(asked.has(id) ? failed : passedOver)(id, whyNot), isView: true });
  }

  const limit = { concurrency: READS_AT_ONCE };
  const lists = await pMap(
    selections,
    (each) => readDataset(each).catch((error: unknown) => noteDenial(each.dataset, error)),
    limit,
  );
  const names = lists.flat();
  let done = 0;
  await pMap(
    names,
    async (name) => {
      await readTable(...name).catch((error: unknown) => noteDenial(name.join('.'), error));
      onProgress?.(++done / names.length);
    },
    limit,
  );
  const others = found.views.size ? files.datasets.filter((name) => !found.datasets.has(name)) : [];
  await pMap(
    others,
    async (name) => {
      const live = await project
        .dataset(name)
        .catch((error: unknown) => void noteDenial(name, error));
      if (live) found.bystanders.set(name, live);
    },
    limit,
  );
  return found;
}

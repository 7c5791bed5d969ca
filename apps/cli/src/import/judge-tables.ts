// Decides what becomes of each live table. Nothing here writes.
import {
  asTableFile,
  type CatalogFiles,
  type Dataset,
  datasetOf,
  type Environment,
  keyMismatch,
  staysWithin,
  type Table,
  tableDrift,
  tablePath,
  tidyTable,
} from '@headrace/catalog';
import { jsonText } from './json-text';
import { faultIn, FileNames } from './new-file';
import { compared, failed, type Outcome } from './outcome';
import type { Survey } from './survey';

/** Each table comes after those that its keys refer to, so that any first part of them is a sound catalog. */
export function judgeTables(
  survey: Survey,
  files: CatalogFiles,
  datasets: ReadonlyMap<string, Dataset>,
  { project, environment }: { project: string; environment?: Environment },
): { outcomes: Outcome[]; drafted: Table[] } {
  const outcomes: Outcome[] = [];
  const names = new Map(
    [...datasets.keys()].map((name) => [name, new FileNames(files.tablesIn(name))]),
  );
  const drafted = new Map<string, Table>();
  const begun = new Set<string>();
  const tableOf = (id: string): Table | undefined => drafted.get(id) ?? files.table(id);

  function judge(id: string, dataset: Dataset): Outcome {
    const [live, liveDataset] = [survey.tables.get(id)!, survey.datasets.get(dataset.name)!];
    const name = id.slice(dataset.name.length + 1);
    const path = tablePath({ dataset: dataset.name, table: name });
    const value = tidyTable(live, { liveDataset, dataset, environment });
    const draft = files.draft(path, jsonText(value));
    const file = files.table(id);
    const fault = (file ? undefined : names.get(dataset.name)!.whyNot(name)) ?? faultIn(draft);
    if (fault) return failed(id, fault);
    if (file)
      return compared(
        id,
        path,
        tableDrift(live, file, { project, liveDataset, dataset, tableOf })!,
      );

    const { table } = draft.table!;
    for (const [index, { referencedTable }] of (
      value.tableConstraints?.foreignKeys ?? []
    ).entries()) {
      const isHere = referencedTable.projectId === project;
      const target = `${referencedTable.datasetId}.${referencedTable.tableId}`;
      const key = { ...table.foreignKeys![index]!, ...(isHere && { table: target }) };
      if (!isHere) continue;
      visit(target);
      // A key has to name its project unless the catalog has its table, wherever this one goes.
      const other = tableOf(target);
      const home = files.dataset(referencedTable.datasetId);
      if (home && !staysWithin(dataset, home)) continue;
      if (other && !keyMismatch(table, key, other)) delete referencedTable.projectId;
    }
    // A table that one of its keys led to may have taken the name.
    const clash = names.get(dataset.name)!.whyNot(name);
    if (clash) return failed(id, clash);
    names.get(dataset.name)!.take(name);
    drafted.set(id, table);
    return { name: id, status: 'new', path, text: jsonText(asTableFile(value)) };
  }

  function visit(id: string): void {
    const dataset = datasets.get(datasetOf(id));
    if (begun.has(id) || !survey.tables.has(id) || !dataset) return;
    begun.add(id);
    outcomes.push(judge(id, dataset));
  }

  [...survey.tables.keys()].sort().forEach(visit);
  return { outcomes, drafted: [...drafted.values()] };
}

import { quote, UsageError } from '@headrace/base';
import { DATASET_NAME, tryParseTableName } from '@headrace/catalog';

/** What is asked of one dataset. */
export interface Selection {
  dataset: string;
  isWhole: boolean;
  named: Set<string>;
}

/** Reads the command's arguments, each a dataset or a table. */
export function select(names: readonly string[], project: string): Selection[] {
  const selections = new Map<string, Selection>();
  for (const name of names) {
    const table = tryParseTableName(name);
    if (!table && !DATASET_NAME.test(name))
      throw new UsageError(`${quote(name)} names no dataset or table. Write shop or shop.orders.`);
    if (table?.project && table.project !== project)
      throw new UsageError(`${quote(name)} is not in ${project}, the project that is being read.`);
    const dataset = table?.dataset ?? name;
    const selection = selections.get(dataset) ?? { dataset, isWhole: false, named: new Set() };
    if (table) selection.named.add(table.table);
    else selection.isWhole = true;
    selections.set(dataset, selection);
  }
  return [...selections.values()];
}

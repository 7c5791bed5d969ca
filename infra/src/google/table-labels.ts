import { UserError } from '@headrace/base';
import { type Environment, swapLabels, type Table } from '@headrace/catalog';

const MAX_LABELS = 64;
const PROVIDERS_OWN = 'goog-terraform-provisioned';

/** With the marks of its swaps, so that a table that is created from its file is never swapped. */
export function tableLabels(table: Table, environment: Environment): Table['labels'] {
  const swaps = swapLabels(table);
  if (Object.keys(swaps).length === 0) return table.labels;
  const labels = { ...table.labels, ...swaps };
  const { length } = Object.keys({ ...environment.labels, ...labels, [PROVIDERS_OWN]: '' });
  if (length <= MAX_LABELS) return labels;
  throw new UserError(
    `In ${environment.name}, ${table.id} would have ${length} labels, but the limit is ${MAX_LABELS}. That counts the environment's, the provider's own, and one for each swap of column names. Remove ${length - MAX_LABELS} from its file.`,
  );
}

// A catalog refuses what its stack would drop.
import { quote } from '@headrace/base';
import type { JsonPath, Report } from '../model/findings';
import type { FATES } from '../model/fates';
import { strayKeys } from '../model/stray-keys';
import { unmanagedSettings } from '../model/table-file';
import { viewPath } from '../model/view';
import type { TableReading } from '../read/read-table';

/** Whether anything was refused. */
function checkFates(
  resource: keyof typeof FATES,
  value: unknown,
  report: Report,
  at: JsonPath = [],
): boolean {
  const strays = strayKeys(resource, value);
  for (const { path, fate, reason } of strays) {
    const key = quote(path.at(-1));
    if (fate === 'left-alone')
      report('unmanaged-key', [...at, ...path], `${key} is left alone: ${reason}.`, 'key');
    else {
      const owner = resource === 'dataset' ? 'dataset' : 'table';
      const message = `${key} is refused: ${reason}. If the ${owner} needs it, keep the ${owner} out of the catalog.`;
      report('refused-key', [...at, ...path], message, 'key');
    }
  }
  return strays.some(({ fate }) => fate === 'refused');
}

export function checkTableFates({ table, resource, columns }: TableReading, report: Report): void {
  const isRefused = checkFates('table', resource, report);
  for (const { entry, field, path } of columns)
    if (field.passedOn) checkFates('field', entry, report, path);
  const { view, materializedView } = unmanagedSettings(resource);
  if (isRefused || !table.kind || view || materializedView || resource.externalDataConfiguration)
    return;
  const fix =
    table.kind === 'EXTERNAL'
      ? 'Add its "externalDataConfiguration".'
      : table.kind.endsWith('VIEW')
        ? `Put its query in ${viewPath(table.id)}, and delete this file.`
        : 'Headrace does not manage those, so keep it out of the catalog.';
  const message = `The type is ${table.kind}, but the stack would create an empty table. ${fix}`;
  report('refused-key', ['type'], message);
}

export function checkDatasetFates(value: unknown, report: Report): void {
  const { type } = value as { type?: unknown };
  if (checkFates('dataset', value, report) || !/^(LINKED|EXTERNAL)$/.test(String(type))) return;
  const message = `The type is ${type}, but the stack would create an empty dataset. Keep it out of the catalog.`;
  report('refused-key', ['type'], message);
}

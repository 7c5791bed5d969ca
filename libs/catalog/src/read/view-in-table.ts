import { quote } from '@headrace/base';
import viewSchema from '../../json-schemas/view.json';
import { compact } from '../model/compact';
import type { Report } from '../model/findings';
import { isUnset } from '../model/stray-keys';
import type { View } from '../model/view';
import type { JsonFile } from './json-file';
import { readQueryText } from './query-text';
import type { TableReading } from './read-table';
import { settingsOf, type ViewEntry } from './read-view';
import { checkShape, type Pruned } from './shape';

const QUERY = { query: { type: 'string' } };
const withKeys = (properties: object): object => ({
  type: ['object', 'null'],
  required: ['query'],
  additionalProperties: false,
  properties,
});
const REFUSED_KEYS = [
  'userDefinedFunctionResources',
  'useExplicitColumnNames',
  'privacyPolicy',
  'foreignDefinitions',
  'maxStaleness',
];
const REFUSED = Object.fromEntries(REFUSED_KEYS.map((key) => [key, {}]));
/** The two keys of BigQuery's table resource, as `bq show` prints them. */
const IN_TABLE_FILE = {
  type: 'object',
  properties: {
    view: withKeys({ ...QUERY, useLegacySql: { type: ['boolean', 'null'] }, ...REFUSED }),
    materializedView: withKeys({
      ...QUERY,
      ...viewSchema.properties.materializedView.properties,
      lastRefreshTime: {},
      ...REFUSED,
    }),
  },
};

function refuseOthers(
  entry: Pruned<ViewEntry>,
  key: 'view' | 'materializedView',
  report: Report,
): void {
  for (const [name, value] of Object.entries(entry[key]!)) {
    if (!REFUSED_KEYS.includes(name) || isUnset(value) || value === false) continue;
    const message = `${quote(name)} is refused here: a deploy would drop it. If the view needs it, keep the view out of the catalog.`;
    report('refused-key', [key, name], message, 'key');
  }
  if (entry.view?.useLegacySql) {
    const message =
      'Views are deployed in GoogleSQL. Write the query in that, and remove "useLegacySql".';
    report('refused-key', ['view', 'useLegacySql'], message);
  }
  const others = [
    key === 'view' && 'materializedView',
    'externalDataConfiguration',
    'tableConstraints',
  ];
  for (const [name, value] of Object.entries(entry))
    if (others.includes(name) && value)
      report(
        'refused-key',
        [name],
        `A file with ${quote(key)} takes no ${quote(name)}. Remove one.`,
        'key',
      );
}

/** The view that a catalog's table file holds, if it holds one. Its comments describe nothing. */
export function readViewInTable(
  { table, resource, unmanaged }: TableReading,
  file: JsonFile,
): View | undefined {
  if (!unmanaged['view'] && !unmanaged['materializedView']) return undefined;
  const entry = checkShape<ViewEntry>({ value: resource, report: file.report }, IN_TABLE_FILE)!;
  const key = entry.view ? 'view' : 'materializedView';
  const query = entry[key]?.query;
  if (query === undefined) return undefined;
  refuseOthers(entry, key, file.report);
  const { sql, fault } = readQueryText(query);
  if (fault) file.report(fault.rule, [key, 'query'], fault.message);
  const queryAt = file.positionOf([key, 'query']);
  return compact<View>({ id: table.id, sql, path: file.path, queryAt, ...settingsOf(entry) });
}

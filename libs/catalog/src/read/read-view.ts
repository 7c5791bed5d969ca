import { isUserError } from '@headrace/base';
import viewSchema from '../../json-schemas/view.json';
import { compact, present } from '../model/compact';
import { finding } from '../model/findings';
import { type TableResource, toNumber } from '../model/table-file';
import type { MaterializedView, View } from '../model/view';
import type { JsonFile } from './json-file';
import type { SourceFile } from './json-text';
import { readQueryText } from './query-text';
import { readStorage } from './read-storage';
import { readSettings } from './read-table';
import { checkShape, type Pruned } from './shape';
import { viewFinding } from './view-finding';

type Refresh = { [Key in keyof MaterializedView]?: MaterializedView[Key] | string | null };

export interface ViewEntry extends TableResource {
  view?: { query?: string; useLegacySql?: boolean | null } | null;
  materializedView?: (Refresh & { query?: string }) | null;
  authorizedOn?: string[] | null;
}

type Settings = Omit<View, 'id' | 'sql' | 'path'>;

export function settingsOf(entry: Pruned<ViewEntry>): Settings {
  const { description, friendlyName, labels, expirationTime, ...layout } = readSettings(entry);
  const { timePartitioning, rangePartitioning, clustering } = layout;
  const { kmsKeyName, resourceTags, maxStaleness } = readStorage(entry);
  const stored = entry.materializedView;
  const authorizedOn = [...new Set(present(entry.authorizedOn))].sort();
  return {
    ...{ description, friendlyName, labels, resourceTags, expirationTime },
    ...{ timePartitioning, rangePartitioning, clustering, kmsKeyName, maxStaleness },
    authorizedOn: authorizedOn.length ? authorizedOn : undefined,
    materializedView: stored
      ? compact({
          enableRefresh: stored.enableRefresh === false ? false : undefined,
          refreshIntervalMs: toNumber(stored.refreshIntervalMs),
          allowNonIncrementalDefinition: stored.allowNonIncrementalDefinition ? true : undefined,
        })
      : undefined,
  };
}

function textOf(query: SourceFile, file: JsonFile): string | undefined {
  try {
    return query.read();
  } catch (error) {
    if (!isUserError(error)) throw error;
    file.findings.push(finding('unreadable-file', query.path, error.message));
    return undefined;
  }
}

/**
 * A view of its own files. Undefined when the query cannot be read.
 * @param file The settings, which take the findings of both files.
 */
export function readView(id: string, query: SourceFile, file: JsonFile): View | undefined {
  const entry = checkShape<ViewEntry>(file, viewSchema) ?? {};
  const text = textOf(query, file);
  if (text === undefined) return undefined;
  const { sql, description, fault } = readQueryText(text);
  const view = compact<View>({
    id,
    sql,
    path: query.path,
    ...settingsOf(entry),
    description: (entry.description ?? description) || undefined,
  });
  if (fault) file.findings.push(viewFinding(view, fault.rule, fault.message, fault.at));
  return view;
}

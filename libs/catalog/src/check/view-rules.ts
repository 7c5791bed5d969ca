// The rules of a view that need no understanding of its SQL.
import { existsSync } from 'node:fs';
import { characters, count, didYouMean, quote } from '@headrace/base';
import type { Report } from '../model/findings';
import { STORED_VIEW_KEYS, type View, viewPath } from '../model/view';
import type { Identity } from '../read/file-kinds';
import type { JsonFile } from '../read/json-file';
import { viewFinding } from '../read/view-finding';
import { namesInCatalog } from './references';
import { checkDescription, checkExpiry, checkLabels } from './shared-rules';

/** "256 K characters", in BigQuery's quotas. */
const MAX_QUERY_CHARACTERS = 256 * 1024;
const REFRESH_MS = { least: 60_000, most: 7 * 86_400_000 };

function checkStorage(view: View, report: Report): void {
  const interval = view.materializedView?.refreshIntervalMs ?? REFRESH_MS.least;
  if (interval < REFRESH_MS.least || interval > REFRESH_MS.most) {
    const message = `refreshIntervalMs is ${interval}, but must be from ${REFRESH_MS.least}, a minute, to ${REFRESH_MS.most}, seven days.`;
    report('invalid-setting', ['materializedView', 'refreshIntervalMs'], message);
  }
  if (view.materializedView) return;
  for (const stored of STORED_VIEW_KEYS.filter((key) => view[key] !== undefined)) {
    const key = stored === 'kmsKeyName' ? 'encryptionConfiguration' : stored;
    const message = `A plain view stores no rows, so it takes no ${quote(key)}. Remove it, or make the view a "materializedView".`;
    report('invalid-setting', [key], message, 'key');
  }
}

export function checkView(view: View, file: JsonFile): void {
  checkStorage(view, file.report);
  const length = characters(view.sql, MAX_QUERY_CHARACTERS);
  if (length > MAX_QUERY_CHARACTERS) {
    const message = `The query has ${count(characters(view.sql), 'character')}, but BigQuery’s limit for a view is 262,144. Split it into several views.`;
    file.findings.push(viewFinding(view, 'query-too-long', message));
  }
  // A table file is held to the rest as such.
  if (view.queryAt) return;
  checkLabels(view.labels, file.report);
  checkDescription(view.description, file.report);
  checkExpiry(view.expirationTime, file.report);
}

/** Holds a view's files to the others of its catalog. */
export function checkViewReferences({
  name,
  root,
  file,
  view,
}: Identity & { file: JsonFile; view?: View }): void {
  if (!view) return;
  const table = `tables/${name.replace('.', '/')}.json`;
  if (existsSync(`${root}/${table}`)) {
    const message = `${quote(name)} is defined by both ${table} and ${viewPath(name)}. Delete or rename one.`;
    file.findings.push(viewFinding(view, 'duplicate-name', message));
  }
  const written = (file.value as { authorizedOn?: unknown[] } | null)?.authorizedOn ?? [];
  for (const dataset of view.authorizedOn ?? []) {
    if (existsSync(`${root}/datasets/${dataset}.json`)) continue;
    if (['tables', 'views'].some((kind) => existsSync(`${root}/${kind}/${dataset}`))) continue;
    const hint = didYouMean(dataset, [...new Set(namesInCatalog(root!).datasets)]);
    const message = `The catalog has no dataset ${quote(dataset)}. Add datasets/${dataset}.json.${hint}`;
    file.report('broken-reference', ['authorizedOn', written.indexOf(dataset)], message);
  }
}

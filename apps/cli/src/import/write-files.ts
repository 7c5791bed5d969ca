import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { UserError, writeWhole } from '@headrace/base';
import { CatalogFiles, displayPath, IMPORTED_FILE } from '@headrace/catalog';
import { importedText } from './json-text';
import type { Outcome } from './outcome';

function writeNew(path: string, text: string): void {
  if (existsSync(path))
    throw new UserError(`${displayPath(path)} has appeared meanwhile. Run this again.`);
  writeWhole(displayPath(path), text);
}

/** Writes the new files in their order, and records in `environment` all that matches its file. */
export function writeFiles(
  outcomes: readonly Outcome[],
  files: CatalogFiles,
  environment: string | undefined,
): void {
  const imported = files.imported();
  const before = importedText(imported);
  try {
    for (const { name, status, path, text, beside } of outcomes) {
      if (status !== 'new' && status !== 'same') continue;
      if (text !== undefined) writeNew(join(files.folder, path!), text);
      if (beside) writeNew(join(files.folder, beside.path), beside.text);
      if (environment) imported.set(name, [...(imported.get(name) ?? []), environment]);
    }
  } finally {
    // A dataset that needs no file is in the catalog only once one of its tables is.
    const defined = new Set(new CatalogFiles(files.folder).datasets);
    for (const { name } of outcomes)
      if (!name.includes('.') && !defined.has(name)) imported.delete(name);
    const after = importedText(imported);
    if (after !== before) writeWhole(displayPath(join(files.folder, IMPORTED_FILE)), after);
  }
}

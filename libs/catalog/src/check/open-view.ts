import { existsSync } from 'node:fs';
import type { View } from '../model/view';
import { diskFile } from '../read/disk';
import type { ListedFile } from '../read/file-kinds';
import { refuseErrors } from '../read/format-findings';
import { JsonText } from '../read/json-text';
import { isObject } from '../read/resemblance';
import { readItems } from './read-item';

/** Whether there is a table file at `path` with a `view` or `materializedView`. */
export function holdsView(path: string): boolean {
  const value = existsSync(path) ? new JsonText(diskFile(path)).value : undefined;
  return isObject(value) && Boolean(value['view'] ?? value['materializedView']);
}

/** Reads a view for use, and fails if its files have errors. Its SQL is not analysed. */
export function openView(listed: ListedFile): View | undefined {
  const { view, file } = readItems({ ...listed, inCatalog: true })[0]!;
  refuseErrors(file.findings.filter(({ rule }) => rule !== 'refused-key'));
  return view;
}

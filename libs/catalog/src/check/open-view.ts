import type { View } from '../model/view';
import type { ListedFile } from '../read/file-kinds';
import { refuseErrors } from '../read/format-findings';
import { readItems } from './read-item';

/** Reads a view for use, and fails if its files have errors. Its SQL is not analysed. */
export function openView(listed: ListedFile): View | undefined {
  const { view, file } = readItems({ ...listed, inCatalog: true })[0]!;
  refuseErrors(file.findings);
  return view;
}

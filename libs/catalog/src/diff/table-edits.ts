// What one past commit did to a table's file, judged as `schema diff` judged it then.
import { decodeText } from '@headrace/base';
import { type Item, readItems } from '../check/read-item';
import { type Change, changeOf } from '../model/change';
import { isError } from '../model/findings';
import { parseTableName, tablePath } from '../model/table-name';
import type { Repository } from '../read/git';
import { type Blob, findBlobs, readObjects } from '../read/git-objects';
import { MAX_FILE_MB } from '../read/json-text';
import { addedWhole, removedWhole } from './added-and-removed';
import { addedApprovals } from './approvals';
import { compareItems } from './compare-items';

export interface Edit {
  id: string;
  commit: string;
  /** The blobs. One is undefined where the file is added or deleted. */
  before?: string;
  after?: string;
}

const APPROVALS = 'approvals.json';
const datasetPath = (id: string): string => `datasets/${parseTableName(id).dataset}.json`;

/** Takes two runs of git, however many the edits are. */
export class EditReader {
  private readonly blobs: Map<string, Blob>;
  private contents = new Map<string, Buffer>();
  /** The last file read in each folder. A table’s edits come in a row, and each shares a version with the next. */
  private readonly recent = new Map<string, { key: string; item?: Item }>();

  /** @param prefix The catalog's path below the root, with its slash. */
  constructor(
    private readonly repository: Repository,
    private readonly prefix: string,
    edits: readonly Edit[],
  ) {
    this.blobs = findBlobs(repository, [...new Set(edits.flatMap((edit) => this.namesOf(edit)))]);
    for (const [name, { size }] of this.blobs)
      if (size > MAX_FILE_MB * 1e6) this.blobs.delete(name);
  }

  /** The bytes of the old version that an edit needs. */
  sizeOf({ before, after }: Edit): number {
    return (before && after && this.blobs.get(before)?.size) || 0;
  }

  load(edits: readonly Edit[]): void {
    const names = edits.flatMap((edit) => this.namesOf(edit));
    const ids = [...new Set(names.flatMap((name) => this.blobs.get(name)?.id ?? []))];
    this.contents = new Map(
      readObjects(this.repository, ids).map((each, at) => [ids[at]!, each!.bytes]),
    );
  }

  /** Of an edit that was loaded. Undefined where a version cannot be had, or is no table. */
  changesOf({ id, commit, before, after }: Edit): Change[] | undefined {
    if (!before || !after) return [changeOf(id, (after ? addedWhole : removedWhole)('table'))];
    const path = tablePath(parseTableName(id));
    const [latest, old] = [this.item(after, path), this.item(before, path, true)];
    if (!old || !latest) return undefined;
    const beside = (other: string): (Item | undefined)[] =>
      this.versionsOf(commit, other).map((name) => this.item(name, other));
    const [homes, approvals] = [beside(datasetPath(id)), beside(APPROVALS)];
    return compareItems(old, latest, {
      homes: [homes[0]?.dataset, homes[1]?.dataset],
      approvals: addedApprovals(approvals[0]?.approvals ?? [], approvals[1]?.approvals ?? []),
      versions: () => [],
      withoutLines: true,
    });
  }

  private versionsOf(commit: string, path: string): string[] {
    return [`${commit}^`, commit].map((version) => `${version}:${this.prefix}${path}`);
  }

  private namesOf({ id, commit, before, after }: Edit): string[] {
    if (!before || !after) return [];
    const beside = [datasetPath(id), APPROVALS].flatMap((path) => this.versionsOf(commit, path));
    return [before, after, ...beside];
  }

  private item(name: string, path: string, salvage = false): Item | undefined {
    const id = this.blobs.get(name)?.id;
    if (!id) return undefined;
    const folder = path.split('/')[0]!;
    const key = `${id} ${path}`;
    const known = this.recent.get(folder);
    if (known?.key === key) return known.item;
    const read = (): string => decodeText(this.contents.get(id)!, path);
    const [item] = readItems(
      { path, fullPath: `/schemas/${path}`, inCatalog: true, read },
      salvage,
    );
    // A faulty file reads otherwise as the old version than as the new.
    if (!item?.file.findings.some(isError)) this.recent.set(folder, { key, item });
    return item;
  }
}

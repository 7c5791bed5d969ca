import { existsSync, readdirSync } from 'node:fs';
import { remembering } from '@headrace/base';
import { type Item, readItems, readViewItem } from '../check/read-item';
import type { PipelineFile } from '../model/pipeline';
import type { Dataset } from '../model/resources';
import { datasetOf } from '../model/table-name';
import type { View } from '../model/view';
import { diskFile, isFolder, namesIn, viewsIn } from '../read/disk';
import { identify, type ListedFile } from '../read/file-kinds';
import type { SourceFile } from '../read/json-text';
import { QUERY_EXTENSIONS } from '../read/view-files';

/** By absolute path, each file that differs from the disk's. Undefined: there was no such file. */
export type Overlay = Map<string, () => ListedFile | undefined>;

/** A catalog as it is on disk, or as it was. It reads only the files that are asked for, once. */
export class CatalogVersion {
  private readonly overlaid: string[];

  /** @param now The version on disk, which has already read what did not change. */
  constructor(
    readonly root: string,
    private readonly overlay: Overlay = new Map(),
    private readonly now?: CatalogVersion,
  ) {
    this.overlaid = [...overlay.keys()].flatMap((fullPath) => {
      const { kind, name, root: home } = identify({ ...diskFile(fullPath), fullPath });
      return home === root && (kind === 'table' || kind === 'view') ? name : [];
    });
  }

  /** The table or view of this name. */
  readonly item = remembering((id: string): Item | undefined => {
    const stem = id.replace('.', '/');
    const [table, settings] = [`tables/${stem}.json`, `views/${stem}.json`];
    const queries = QUERY_EXTENSIONS.map((extension) => `views/${stem}.${extension}`);
    const isOverlaid = (path: string): boolean => this.overlay.has(`${this.root}/${path}`);
    if (this.now && ![table, settings, ...queries].some(isOverlaid)) return this.now.item(id);
    // Where letter case does not count, the disk would answer for another spelling.
    const spellings = queries.some(isOverlaid) ? queries.filter(isOverlaid) : queries;
    const query = spellings.map((path) => this.file(path)).find(Boolean);
    const files = { query, settings: this.file(settings) };
    const tableFile = query ? undefined : this.file(table);
    if (tableFile) return readItems(tableFile, this.now !== undefined)[0];
    return (files.query ?? files.settings) ? readViewItem(files) : undefined;
  });

  /** @param inTableFiles The tables whose files may hold a view. */
  views(inTableFiles: readonly string[]): View[] {
    const ids = new Set([...viewsIn(this.root), ...inTableFiles]);
    return [...ids].flatMap((id) => this.item(id)?.view ?? []);
  }

  /** The names of a dataset's tables and views, with any that only the other version has. */
  readonly idsIn = remembering((dataset: string): string[] => [
    ...new Set([
      ...namesIn(`${this.root}/tables/${dataset}`).map((name) => `${dataset}.${name}`),
      ...[...viewsIn(this.root, dataset), ...this.overlaid].filter((id) =>
        id.startsWith(`${dataset}.`),
      ),
    ]),
  ]);

  /** The datasets that have tables or views, in either version. */
  datasets(): string[] {
    const folders = [`${this.root}/tables`, `${this.root}/views`].filter(isFolder);
    const overlaid = this.overlaid.map((id) => datasetOf(id));
    return [...new Set([...folders.flatMap((folder) => readdirSync(folder)), ...overlaid])];
  }

  readonly dataset = remembering((name: string): Dataset => {
    const file = this.file(`datasets/${name}.json`);
    return (file && readItems(file)[0]?.dataset) ?? { name };
  });

  pipelines(): PipelineFile[] {
    return namesIn(`${this.root}/pipelines`).flatMap((name) => {
      const file = this.file(`pipelines/${name}.json`);
      return (file && readItems(file)[0]?.pipeline) ?? [];
    });
  }

  private file(path: string): ListedFile | undefined {
    const fullPath = `${this.root}/${path}`;
    const onDisk = (): SourceFile | undefined =>
      existsSync(fullPath) ? diskFile(fullPath) : undefined;
    const source = (this.overlay.get(fullPath) ?? onDisk)();
    return source && { path: source.path, read: source.read, fullPath, inCatalog: true };
  }
}

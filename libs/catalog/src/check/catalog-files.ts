import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { isDeployedTo } from '../model/deployment';
import type { Environment } from '../model/environment';
import { type Imported, IMPORTED_FILE } from '../model/imported';
import type { Dataset } from '../model/resources';
import type { Table } from '../model/table';
import { tablePath, tryParseTableName } from '../model/table-name';
import { type View, viewPath, viewSettingsPath } from '../model/view';
import type { ListedFile } from '../read/file-kinds';
import { queryOnDisk } from '../read/view-files';
import { diskFile, slashed } from '../read/disk';
import { refuseErrors } from '../read/format-findings';
import { type Item, readItems, readViewItem } from './read-item';
import { namesInCatalog } from './references';

const namesWithin = (dataset: string, ids: ReadonlySet<string>): string[] =>
  [...ids].flatMap((id) => (id.startsWith(`${dataset}.`) ? id.slice(dataset.length + 1) : []));

/**
 * The files of a catalog that is being added to, and may not exist yet. Unlike a `Catalog`, it never
 * looks in the package, and holds each file to all that the stack needs.
 */
export class CatalogFiles {
  /** With those that have tables but no file. */
  readonly datasets: string[];
  private readonly tableIds: Set<string>;
  private readonly viewIds: Set<string>;

  constructor(readonly folder: string) {
    const { tables, views, datasets } = namesInCatalog(folder);
    this.datasets = [...new Set(datasets)].sort();
    this.tableIds = new Set(tables);
    this.viewIds = new Set(views);
  }

  /** With the views that table files hold. */
  tablesIn(dataset: string): string[] {
    return namesWithin(dataset, this.tableIds);
  }

  viewsIn(dataset: string): string[] {
    return namesWithin(dataset, this.viewIds);
  }

  has(id: string): boolean {
    return this.tableIds.has(id) || this.viewIds.has(id);
  }

  /** Reads and checks these texts as if they were the files of a view. */
  static draftView(id: string, sql: string, settings?: string): Item {
    const file = (path: string, text: string): ListedFile => ({
      path,
      fullPath: `/schemas/${path}`,
      inCatalog: true,
      read: () => text,
    });
    return readViewItem({
      query: file(viewPath(id), sql),
      settings: settings === undefined ? undefined : file(viewSettingsPath(id), settings),
    });
  }

  /** Reads and checks `text` as if it were the file at `path`. */
  draft(path: string, text?: string): Item {
    const fullPath = slashed(join(this.folder, path));
    const file = { ...diskFile(fullPath), ...(text !== undefined && { read: () => text }) };
    return readItems({ ...file, fullPath, inCatalog: true })[0]!;
  }

  table(id: string): Table | undefined {
    const name = this.tableIds.has(id) ? tryParseTableName(id) : undefined;
    return name && this.open(tablePath(name))?.table?.table;
  }

  view(id: string): View | undefined {
    if (!this.has(id)) return undefined;
    const stem = id.replace('.', '/');
    const query = queryOnDisk(join(this.folder, 'views', stem));
    return this.open(query ? relative(this.folder, query.fullPath) : `tables/${stem}.json`)?.view;
  }

  contents(): { tables: Table[]; views: View[] } {
    const views = [...this.tableIds, ...this.viewIds].flatMap((id) => this.view(id) ?? []);
    const held = new Set(views.map(({ id }) => id));
    return {
      views,
      tables: [...this.tableIds].flatMap((id) => (held.has(id) ? [] : (this.table(id) ?? []))),
    };
  }

  /** Undefined for one without a file. */
  dataset(name: string): Dataset | undefined {
    return this.datasets.includes(name) ? this.open(`datasets/${name}.json`)?.dataset : undefined;
  }

  isDeployed(name: string, environment?: Environment): boolean {
    return !environment || isDeployedTo(this.dataset(name) ?? { name }, environment.name);
  }

  imported(): Imported {
    return this.open(IMPORTED_FILE)?.imported ?? new Map<string, string[]>();
  }

  private open(path: string): Item | undefined {
    if (!existsSync(join(this.folder, path))) return undefined;
    const item = this.draft(path);
    refuseErrors(item.file.findings);
    return item;
  }
}

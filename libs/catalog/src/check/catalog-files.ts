import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isDeployedTo } from '../model/deployment';
import type { Environment } from '../model/environment';
import { type Imported, IMPORTED_FILE } from '../model/imported';
import type { Dataset } from '../model/resources';
import type { Table } from '../model/table';
import { tablePath, tryParseTableName } from '../model/table-name';
import { diskFile, slashed } from '../read/disk';
import { refuseErrors } from '../read/format-findings';
import { type Item, readItems } from './read-item';
import { namesInCatalog } from './references';

/**
 * The files of a catalog that is being added to, and may not exist yet. Unlike a `Catalog`, it never
 * looks in the package, and holds each file to all that the stack needs.
 */
export class CatalogFiles {
  /** With those that have tables but no file. */
  readonly datasets: string[];
  private readonly tableIds: Set<string>;

  constructor(readonly folder: string) {
    const { tables, datasets } = namesInCatalog(folder);
    this.datasets = [...new Set(datasets)].sort();
    this.tableIds = new Set(tables);
  }

  tablesIn(dataset: string): string[] {
    const prefix = `${dataset}.`;
    return [...this.tableIds].flatMap((id) =>
      id.startsWith(prefix) ? id.slice(prefix.length) : [],
    );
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

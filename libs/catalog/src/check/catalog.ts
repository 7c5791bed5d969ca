import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { didYouMean, UserError } from '@headrace/base';
import type { Approval } from '../model/approval';
import { readApprovals } from '../read/read-approvals';
import {
  diskFile,
  displayPath,
  isFolder,
  namesIn,
  nearestCatalog,
  slashed,
  viewsIn,
} from '../read/disk';
import { refuseErrors } from '../read/format-findings';
import { JsonFile } from '../read/json-file';
import type { PipelineFile } from '../model/pipeline';
import { readPipeline } from '../read/read-pipeline';
import { holdsView, queryOnDisk } from '../read/view-files';
import type { View } from '../model/view';
import { openView } from './open-view';
import { openTable } from './open-table';
import type { Table } from '../model/table';
import { parseTableName, tableId, tablePath } from '../model/table-name';

/**
 * Looks up single tables and pipelines, reading only the files asked for. What the chosen folder
 * lacks comes from the catalog in the package, so a folder with one table file is enough to run.
 */
export class Catalog {
  readonly folder: string;
  /** True when no catalog was chosen or found. */
  readonly isPackaged: boolean;
  private readonly folders: string[];

  /** @param folder Left out: the nearest `schemas` upward, else the one in the package. */
  constructor(folder?: string) {
    if (folder !== undefined && !isFolder(folder)) {
      throw new UserError(`The catalog ${folder} is not a folder. Check --schemas.`);
    }
    const packaged = nearestCatalog(__dirname);
    const chosen = folder ?? nearestCatalog('.');
    this.isPackaged = chosen === undefined;
    this.folder = resolve(chosen ?? packaged ?? 'schemas');
    this.folders = [...new Set([this.folder, packaged ?? this.folder])];
  }

  findTable(name: string): Table | undefined {
    const parsed = parseTableName(name);
    const file = this.find(tablePath(parsed));
    return file && openTable(tableId(parsed), file);
  }

  table(name: string): Table {
    const table = this.findTable(name);
    if (table) return table;
    const parsed = parseTableName(name);
    if (this.findView(name))
      throw new UserError(`${tableId(parsed)} is a view, which holds no rows. Name a table here.`);
    const file = displayPath(join(this.folder, tablePath(parsed)));
    const hint = didYouMean(tableId(parsed), this.tableIds());
    throw new UserError(`The table ${tableId(parsed)} has no schema file. Add ${file}.${hint}`);
  }

  /** A view of the chosen folder, whether it has files of its own or a table file holds it. */
  findView(name: string): View | undefined {
    const parsed = parseTableName(name);
    const root = slashed(this.folder);
    const query = queryOnDisk(`${root}/views/${parsed.dataset}/${parsed.table}`);
    const path = `${root}/${tablePath(parsed)}`;
    if (query) return openView(query);
    return holdsView(path) ? openView({ ...diskFile(path), fullPath: path }) : undefined;
  }

  /** The views of the chosen folder. To find those that table files hold, it looks into each. */
  viewIds(isWanted: (id: string) => boolean = () => true): string[] {
    const inTableFiles = this.tableIds()
      .filter(isWanted)
      .filter((id) => holdsView(join(this.folder, 'tables', `${id.replace('.', '/')}.json`)));
    return [...new Set([...viewsIn(this.folder).filter(isWanted), ...inTableFiles])].sort();
  }

  findPipeline(name: string): PipelineFile | undefined {
    return this.read(`pipelines/${name}.json`, (file) => readPipeline(name, file));
  }

  pipeline(name: string): PipelineFile {
    const pipeline = this.findPipeline(name);
    if (pipeline) return pipeline;
    const file = displayPath(join(this.folder, 'pipelines', `${name}.json`));
    throw new UserError(`The pipeline ${name} has no file. Add ${file}.`);
  }

  approvals(): Approval[] {
    return this.read('approvals.json', readApprovals, [this.folder]) ?? [];
  }

  /** The table files of the chosen folder alone, with any that hold a view. */
  tableIds(): string[] {
    return namesIn(join(this.folder, 'tables')).flatMap((name) =>
      name.split('/').length === 2 ? name.replace('/', '.') : [],
    );
  }

  /** The pipelines of the chosen folder alone. */
  pipelineNames(): string[] {
    return namesIn(join(this.folder, 'pipelines')).filter((name) => !name.includes('/'));
  }

  private find(path: string, folders = this.folders): JsonFile | undefined {
    const found = folders.map((folder) => join(folder, path)).find(existsSync);
    return found === undefined ? undefined : new JsonFile(diskFile(found));
  }

  private read<T>(
    path: string,
    reader: (file: JsonFile) => T | undefined,
    folders = this.folders,
  ): T | undefined {
    const file = this.find(path, folders);
    if (!file) return undefined;
    const result = reader(file);
    refuseErrors(file.findings);
    return result;
  }
}

/** The folder that holds the nearest `schemas`, else the working folder. */
export function projectFolder(): string {
  return dirname(nearestCatalog('.') ?? resolve('schemas'));
}

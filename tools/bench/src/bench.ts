import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HEADRACE, timeOnce } from './measure';
import { duckDbStatement } from './peers';

export const MILLION = 1_000_000;

/** The files of one benchmark run. Each timed process starts with no warehouse, or a copy of `loaded`. */
export class Bench {
  readonly files: { ours: string; theirs: string };

  constructor(
    readonly folder: string,
    private readonly loaded?: string,
  ) {
    this.files = { ours: join(folder, 'ours.duckdb'), theirs: join(folder, 'theirs.duckdb') };
  }

  run(args: string[], warehouse = this.files.ours, env?: Record<string, string>): number {
    this.reset(warehouse);
    return timeOnce([...HEADRACE, 'run', ...args, '--warehouse', warehouse], env);
  }

  /** Writes a catalog with one table, and gives the flags that load into it. */
  intoTable(name: string, fields: object[]): string[] {
    const schemas = join(this.folder, `${name}-schemas`);
    mkdirSync(join(schemas, 'tables/bench'), { recursive: true });
    writeFileSync(join(schemas, `tables/bench/${name}.json`), JSON.stringify(fields));
    return ['--table', `bench.${name}`, '--schemas', schemas];
  }

  duckDb(sql: string): number {
    this.reset(this.files.theirs);
    return timeOnce(duckDbStatement(this.files.theirs, sql));
  }

  reset(warehouse: string): void {
    rmSync(warehouse, { force: true });
    if (this.loaded) copyFileSync(this.loaded, warehouse);
  }
}

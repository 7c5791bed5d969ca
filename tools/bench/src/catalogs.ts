import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HEADRACE, type Result, sideBySide, timeOnce, timesAsLong } from './measure';
import { stackGuardBenchmarks } from './stack-guard';

const TYPES = ['STRING', 'INTEGER', 'FLOAT', 'DATE', 'TIMESTAMP', 'BOOLEAN', 'NUMERIC'];
const COLUMNS = 500;

export function writeCatalog(folder: string, tables: number, columns: number): string {
  const fields = Array.from({ length: columns }, (_, n) => ({
    name: `column_${n}`,
    type: TYPES[n % TYPES.length],
    mode: 'NULLABLE',
    description: `What column ${n} holds.`,
  }));
  for (let n = 0; n < tables; n++) {
    mkdirSync(join(folder, `tables/set_${n % 10}`), { recursive: true });
    writeFileSync(
      join(folder, `tables/set_${n % 10}/table_${n}.json`),
      JSON.stringify(fields, null, 2),
    );
  }
  return folder;
}

/** Ten times the tables should take at most ten times as long. */
export function catalogBenchmarks(folder: string): Result[] {
  const sizes = [1000, 100].map((tables) => ({
    before: writeCatalog(join(folder, `before-${tables}`), tables, COLUMNS - 1),
    after: writeCatalog(join(folder, `after-${tables}`), tables, COLUMNS),
  }));
  const growth = (name: string, time: (size: (typeof sizes)[0]) => number): Result => {
    const [large, small] = sideBySide(
      1,
      () => time(sizes[0]!),
      () => time(sizes[1]!),
    );
    return timesAsLong(`${name}: 1,000 tables of ${COLUMNS} columns against 100`, large, small);
  };
  return [
    growth('schema check', ({ after }) => timeOnce([...HEADRACE, 'schema', 'check', after])),
    growth('schema diff, all changed', ({ before, after }) =>
      timeOnce([...HEADRACE, 'schema', 'diff', before, after]),
    ),
    growth('synth of three stacks', ({ after }) =>
      timeOnce([process.execPath, '--import', 'tsx', 'infra/src/main.ts'], {
        HEADRACE_SCHEMAS: after,
        CDKTF_OUTDIR: join(folder, 'cdktf.out'),
      }),
    ),
    ...stackGuardBenchmarks(folder, sizes[0]!),
  ];
}

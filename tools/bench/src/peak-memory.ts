import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { figure } from '@headrace/base';
import type { Result } from './measure';

/** The most memory that any one Node process held, over all the runs that it has watched. */
export class PeakMemory {
  megabytes = 0;

  constructor(private readonly folder: string) {}

  /** @param run Must give `env` to the process that it starts. */
  during(run: (env: Record<string, string>) => number): number {
    const [hook, log] = [join(this.folder, 'peak.cjs'), join(this.folder, 'peak.log')];
    writeFileSync(
      hook,
      `process.on('exit', () => require('fs').appendFileSync(${JSON.stringify(log)}, process.resourceUsage().maxRSS + ' '))`,
    );
    rmSync(log, { force: true });
    const seconds = run({ NODE_OPTIONS: `--require ${JSON.stringify(hook)}` });
    const peaks = readFileSync(log, 'utf8')
      .split(' ')
      .map((kibibytes) => (Number(kibibytes) * 1024) / 1e6);
    this.megabytes = Math.max(this.megabytes, ...peaks);
    return seconds;
  }
}

/** @param less The peak with a tenth of the input. */
export function peakWithin(
  measure: string,
  megabytes: number,
  peak: PeakMemory,
  less: PeakMemory,
): Result {
  return {
    measure: `${measure}, against ${figure(megabytes)} MB`,
    figures: `${peak.megabytes.toFixed(0)} MB; ${less.megabytes.toFixed(0)} MB at a tenth`,
    ratio: peak.megabytes / megabytes,
    target: { atMost: 1 },
  };
}

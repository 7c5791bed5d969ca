import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { figure } from '@headrace/base';

export const HEADRACE: string[] = [process.execPath, resolve('dist/apps/cli/main.cjs')];

/** Runs a whole process, and returns how many seconds it took. */
export function timeOnce([program, ...args]: string[], env: Record<string, string> = {}): number {
  const started = performance.now();
  const { status, stderr, error } = spawnSync(program!, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'ignore', 'pipe'],
    maxBuffer: Infinity,
  });
  if (status !== 0)
    throw new Error(`${program} ${args.join(' ')} failed: ${error?.message ?? stderr}`);
  return (performance.now() - started) / 1000;
}

/** The median seconds of each side. The sides take turns, so that a noisy spell hits them alike. */
export function sideBySide<Sides extends (() => number)[]>(
  rounds: number,
  ...sides: Sides
): { [Side in keyof Sides]: number } {
  const times = Array.from({ length: rounds }, () => sides.map((side) => side()));
  const median = (side: number): number =>
    times.map((round) => round[side]!).sort((a, b) => a - b)[rounds >> 1]!;
  return sides.map((_, side) => median(side)) as { [Side in keyof Sides]: number };
}

export interface Result {
  measure: string;
  /** What was measured, such as `1.2 s against 0.6 s`. */
  figures: string;
  ratio: number;
  target?: { atMost: number };
}

export function timesAsLong(
  measure: string,
  seconds: number,
  against: number,
  target?: Result['target'],
): Result {
  return {
    measure,
    figures: `${seconds.toFixed(2)} s against ${against.toFixed(2)} s`,
    ratio: seconds / against,
    target,
  };
}

/** Compares two rates, such as rows a second. */
export function timesAsFast(measure: string, rate: number, against: number): Result {
  const figures = [rate, against].map((each) => figure(Math.round(each))).join(' against ');
  return { measure, figures, ratio: rate / against };
}

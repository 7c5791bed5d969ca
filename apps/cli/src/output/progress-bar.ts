import type { Counters } from '@headrace/runtime';

const BAR_WIDTH = 24;

function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

/** @param seconds The time since reading began. */
export function progressLine(counters: Counters, seconds: number): string {
  const { input_kib: total = 0, read_kib: read = 0, input_records: rows = 0 } = counters;
  const figure = (amount: number): string => Math.round(amount).toLocaleString('en-US');
  if (counters['commits_started']) return `Committing ${figure(rows)} rows...`;
  if (read === 0 || seconds === 0) return 'Looking at the input...';

  const share = Math.min(read / total, 1);
  const filled = Math.round(share * BAR_WIDTH);
  return [
    `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${Math.floor(share * 100)}%`,
    `${figure(rows)} rows`,
    `${figure(rows / seconds)} rows/s`,
    `${duration((seconds * (1 - share)) / share)} left`,
  ].join('  ');
}

/** One line on a terminal, redrawn from the pipeline's counters. */
export class ProgressBar {
  private readingSince = performance.now();

  constructor(private readonly terminal: NodeJS.WriteStream) {}

  readonly update = (counters: Counters): void => {
    if (!counters['read_kib']) this.readingSince = performance.now();
    const line = progressLine(counters, (performance.now() - this.readingSince) / 1000);
    this.terminal.write(`\r${line.slice(0, (this.terminal.columns || 80) - 1)}\x1b[K`);
  };

  clear(): void {
    this.terminal.write('\r\x1b[K');
  }
}

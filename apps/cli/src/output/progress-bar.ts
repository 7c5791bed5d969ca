import { figure } from '@headrace/base';
import type { Progress } from '@headrace/runtime';

function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

/** The stage and its bar, and then as many figures as `width` has room for. */
export function progressLine({ stage, share, seconds, counters }: Progress, width: number): string {
  if (!(share > 0)) return `${stage}...`.slice(0, width);
  const barWidth = width < 70 ? 10 : 24;
  const filled = Math.round(share * barWidth);
  const rows = counters['input_records'];
  const facts = [
    `${duration((seconds * (1 - share)) / share)} left`,
    ...(rows ? [`${figure(rows)} rows read`] : []),
  ];
  let line = `${stage} ${'█'.repeat(filled)}${'░'.repeat(barWidth - filled)} ${Math.floor(share * 100)}%`;
  for (const fact of facts) if (line.length + 2 + fact.length <= width) line += `  ${fact}`;
  return line.slice(0, width);
}

/** One line on a terminal, redrawn as the run goes on. */
export class ProgressBar {
  constructor(private readonly terminal: NodeJS.WriteStream) {}

  readonly update = (progress: Progress): void => {
    // Writing in the last column would wrap the line.
    this.terminal.write(`\r${progressLine(progress, (this.terminal.columns || 80) - 1)}\x1b[K`);
  };

  clear(): void {
    this.terminal.write('\r\x1b[K');
  }
}

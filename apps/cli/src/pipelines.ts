import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { RunOptions, RunReport } from '@headrace/runtime';

// Each pipeline is bundled on its own, beside this command, so a new one needs no edit here.
const bundleOf = (name: string): string => join(__dirname, '..', name, 'main.cjs');

export function builtPipelines(): string[] {
  return readdirSync(join(__dirname, '..')).filter(
    (name) => name !== 'cli' && existsSync(bundleOf(name)),
  );
}

export function loadPipeline(name: string): { run(options: RunOptions): Promise<RunReport> } {
  return createRequire(__filename)(bundleOf(name));
}

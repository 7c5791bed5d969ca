#!/usr/bin/env node
import { bundleMain, type RunOptions, runPipeline, type RunReport } from '@headrace/runtime';
import { csvLoad } from './pipeline';
import type { Types } from './schema.generated';

/** Runs the pipeline. The options are the flags of `headrace run csv-load`, in camel case. */
export function run(options: Types['options'] & RunOptions): Promise<RunReport> {
  return runPipeline(csvLoad, options);
}

if (require.main === module) bundleMain(csvLoad);

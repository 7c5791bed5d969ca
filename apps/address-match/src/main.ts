#!/usr/bin/env node
import { bundleMain, type RunOptions, runPipeline, type RunReport } from '@headrace/runtime';
import { addressMatch } from './pipeline';
import type { Types } from './schema.generated';

/** Runs the pipeline. The options are the flags of `headrace run address-match`, in camel case. */
export function run(options: Types['options'] & RunOptions): Promise<RunReport> {
  return runPipeline(addressMatch, options);
}

if (require.main === module) bundleMain(addressMatch);

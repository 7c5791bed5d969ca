#!/usr/bin/env node
// Starts the command, which is a bundle of its own so that its compiled code can be kept. In a
// workspace, nothing runs that is older than its source.
import { join } from 'node:path';
import { loadBundle, runMain } from '@headrace/base';
import { bundles, pipelinesNamedIn } from './pipelines';

runMain(() => {
  const args = process.argv.slice(2);
  if (bundles.isStale('cli')) {
    // An edit to a library makes the pipeline stale too, and one build is quicker than two.
    const wantsHelp = args.some((arg) => /^(help|--help([-_]all)?|-h)$/.test(arg));
    bundles.refresh(['cli', ...(wantsHelp ? [] : pipelinesNamedIn(args))], console.error);
  }
  loadBundle(join(bundles.pathOf('cli'), '../command.cjs'));
});

import { delimiter, dirname, join } from 'node:path';
import { Bundles, UserError } from '@headrace/base';
import type { Launch } from '../job/prepare-run';
import { loadedVersion, ownBundle, VERSION_VARIABLE, versionOf } from '../own-bundle';
import type { WorkerSource } from '../sdk/environments';

/** When this runs from source, the bundle of the same source. */
function bundleOf(pipeline: string, onStatus?: (line: string) => void): string {
  if (ownBundle) return ownBundle;
  const bundles = new Bundles(join(__dirname, '../../../..'));
  if (!bundles.apps().includes(pipeline)) {
    throw new UserError(
      `Workers run the bundle of ${pipeline}, which has no app. Add apps/${pipeline}/src/main.ts, or give --worker-command.`,
    );
  }
  bundles.refresh([pipeline], onStatus);
  return bundles.pathOf(pipeline);
}

export function workerSource({ name, settings }: Launch): WorkerSource {
  const { sdkContainerImage: image, workerCommand: command } = settings;
  if (image) return { image };
  if (command) return { command, env: {} };
  const bundle = bundleOf(name, settings.onStatus);
  // The bundle's first line asks for `node`, which should be this one.
  const PATH = `${dirname(process.execPath)}${delimiter}${process.env['PATH']}`;
  return { command: bundle, env: { PATH, [VERSION_VARIABLE]: loadedVersion ?? versionOf(bundle) } };
}

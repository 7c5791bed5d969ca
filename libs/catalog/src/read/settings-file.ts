import { isObject, quote, UsageError } from '@headrace/base';
import { diskFile } from './disk';
import { findingAsText } from './format-findings';
import { JsonFile } from './json-file';

/** Reads a `--config` file: one JSON object. */
export function readSettingsFile(path: string): Record<string, unknown> {
  const { value, findings } = new JsonFile(diskFile(path));
  if (findings.length) throw new UsageError(findings.map(findingAsText).join('\n'));
  if (isObject(value)) return value;
  throw new UsageError(
    `${path} holds ${quote(value)}, but must be an object such as {"warehouse": "my.duckdb"}.`,
  );
}

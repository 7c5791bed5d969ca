// The `environments` key: it names known environments, and nothing is deployed without what it needs.
import { existsSync } from 'node:fs';
import { didYouMean, listOf, quote } from '@headrace/base';
import { type Deployable, staysWithin, whereDeployed } from '../model/deployment';
import type { JsonPath } from '../model/findings';
import type { PipelineFile } from '../model/pipeline';
import { datasetOf, tryParseTableName } from '../model/table-name';
import { diskFile } from '../read/disk';
import { JsonFile } from '../read/json-file';
import { readDataset } from '../read/read-dataset';
import { readForeignKey } from '../read/read-keys';
import type { TableReading } from '../read/read-table';
import type { Item } from './read-item';

/** The name of a dataset, and the place in a file that needs it. */
type Need = [dataset: string | undefined, path: JsonPath];

/** The names beside the catalog and in HEADRACE_ENVIRONMENTS. Those files have checks of their own. */
export function knownEnvironments(root: string): string[] {
  const paths = [`${root}/../infra/environments.json`, process.env['HEADRACE_ENVIRONMENTS'] ?? ''];
  const names = paths.filter(existsSync).flatMap((path) => {
    const value = new JsonFile(diskFile(path)).value as { environments?: object } | undefined;
    return Object.keys(value?.environments ?? {});
  });
  return [...new Set(names)];
}

function checkNames({ environments }: Deployable, { root, file }: Item): void {
  const known = environments ? knownEnvironments(root!) : [];
  if (known.length === 0) return;
  environments!.forEach((name, index) => {
    if (known.includes(name)) return;
    const hint =
      name === 'local' ? ' The local stack always has everything.' : didYouMean(name, known);
    const message = `There is no environment ${quote(name)}. infra/environments.json has ${listOf(known)}.${hint}`;
    file.report('wrong-value', ['environments', index], message);
  });
}

function datasetIn(root: string, name: string): Deployable {
  const path = `${root}/datasets/${name}.json`;
  return (existsSync(path) && readDataset(name, new JsonFile(diskFile(path)))) || { name };
}

function needsOfPipeline(pipeline: PipelineFile): Need[] {
  const ofTable = (table = ''): string | undefined => tryParseTableName(table)?.dataset;
  return [
    // A table that only lends its columns to a file need not exist.
    ...pipeline.parameters
      .filter(({ type }) => type === 'table')
      .map((each): Need => [ofTable(each.default ?? each.schema), ['parameters', each.name]]),
    ...(['reads', 'writes'] as const).flatMap((access) => [
      ...pipeline[access].tables.map((id, at): Need => [ofTable(id), [access, 'tables', at]]),
      ...pipeline[access].datasets.map((name, at): Need => [name, [access, 'datasets', at]]),
    ]),
  ];
}

const needsOfTable = ({ resource }: TableReading): Need[] =>
  (resource.tableConstraints?.foreignKeys ?? []).map((entry, index) => {
    const target = tryParseTableName(readForeignKey(entry)?.table ?? '');
    const dataset = target?.project ? undefined : target?.dataset;
    return [dataset, ['tableConstraints', 'foreignKeys', index, 'referencedTable']];
  });

export function checkEnvironments(item: Item): void {
  const { kind, root, file, dataset, pipeline, table } = item;
  if (root === undefined) return;
  const listed = dataset ?? pipeline;
  if (listed) checkNames(listed, item);

  const needs = pipeline ? needsOfPipeline(pipeline) : table ? needsOfTable(table) : [];
  if (needs.length === 0) return;
  const own = pipeline ?? datasetIn(root, datasetOf(item.name));
  const ownFile = `${pipeline ? 'pipelines' : 'datasets'}/${own.name}.json`;
  for (const [name, path] of new Map(needs.toReversed())) {
    const needed = name === undefined ? own : datasetIn(root, name);
    if (staysWithin(own, needed)) continue;
    const message = `The ${kind} is deployed ${whereDeployed(own)}, but needs the dataset ${quote(name)}, which is deployed ${whereDeployed(needed)}. Narrow "environments" in ${ownFile}, or widen it in datasets/${name}.json.`;
    file.report('missing-in-environment', path, message);
  }
}

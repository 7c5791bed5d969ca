import { listOf, quote } from '@headrace/base';
import type { Approval } from '../model/approval';
import type { Imported } from '../model/imported';
import type { PipelineFile } from '../model/pipeline';
import type { Bucket, Dataset, Kind } from '../model/resources';
import { type View, viewPath } from '../model/view';
import { type Identity, identify, type ListedFile } from '../read/file-kinds';
import type { TablePart } from '../read/find-tables';
import { JsonFile } from '../read/json-file';
import { JsonText } from '../read/json-text';
import { excusePlaceholders, type OpenValue } from '../read/placeholders';
import { readApprovals } from '../read/read-approvals';
import { readBucket } from '../read/read-bucket';
import { readDataset } from '../read/read-dataset';
import { readImported } from '../read/read-imported';
import { readPipeline } from '../read/read-pipeline';
import type { TableReading } from '../read/read-table';
import { readView } from '../read/read-view';
import { readViewInTable } from '../read/view-in-table';
import { type OtherForm, recognise } from '../read/recognise';
import { type ViewFiles, withoutExtension, withPartner } from '../read/view-files';
import { checkDatasetFates } from './fate-rules';
import { nameFaults } from './name-rules';
import { checkBucket, checkDataset } from './resource-rules';
import { checkedTable } from './table-rules';
import { checkView } from './view-rules';

/** One definition, read and checked. It has the one value of its kind, unless it is beyond reading. */
export interface Item extends Identity {
  file: JsonFile;
  inCatalog: boolean;
  table?: TableReading;
  /** A table file that holds a view has both. */
  view?: View;
  dataset?: Dataset;
  bucket?: Bucket;
  pipeline?: PipelineFile;
  approvals?: Approval[];
  imported?: Imported;
  part?: TablePart;
  openValues?: OpenValue[];
  otherForm?: OtherForm;
}

function checkNames({ kind, name, file }: Item, { fullPath }: ListedFile): void {
  if (kind === 'approvals' || kind === 'imported') return;
  const [folder = '', fileName = ''] = withoutExtension(fullPath).split('/').slice(-2);
  const names: [Kind, string][] =
    kind === 'table' || kind === 'view'
      ? [
          ['dataset', folder],
          [kind, fileName],
        ]
      : [[kind, name]];
  for (const { rule, message } of names.flatMap((named) => nameFaults(...named))) {
    file.report(rule, [], `${message} The name comes from the file’s path.`);
  }
}

function withValue(item: Item): Item {
  const { kind, name, file, inCatalog } = item;
  if (kind === 'table') {
    const table = checkedTable(name, file, inCatalog);
    const view = table && inCatalog ? readViewInTable(table, file) : undefined;
    if (view) checkView(view, file);
    return { ...item, table, view };
  }
  if (kind === 'pipeline') return { ...item, pipeline: readPipeline(name, file) };
  if (kind === 'approvals') return { ...item, approvals: readApprovals(file) };
  if (kind === 'imported') return { ...item, imported: readImported(file) };
  const dataset = kind === 'dataset' ? readDataset(name, file) : undefined;
  const bucket = kind === 'bucket' ? readBucket(name, file) : undefined;
  if (dataset) checkDataset(dataset, file.report);
  if (dataset) checkDatasetFates(file.value, file.report);
  if (bucket) checkBucket(bucket, file.report);
  return { ...item, dataset, bucket };
}

/** A view of its own files. Its `file` is the settings, and has the findings of both. */
export function readViewItem({ query, settings }: ViewFiles): Item {
  const listed = (query ?? settings)!;
  const file = settings
    ? new JsonFile(settings)
    : new JsonFile({ path: listed.path, read: () => '' }, { value: {}, findings: [] });
  const item = { ...identify(listed), inCatalog: true, file };
  const { name } = item;
  if (!query) {
    const message = `These settings have no query. Add ${viewPath(name)}, or delete this file.`;
    file.report('misplaced-file', [], message);
    return item;
  }
  checkNames(item, listed);
  const view = readView(name, query, file);
  if (view) checkView(view, file);
  return { ...item, view };
}

/**
 * What a file defines: one thing, or several tables in a wrapper, or nothing of ours.
 * @param salvage Read what can be made out of a file that is not JSON, as for an old version.
 */
export function readItems(listed: ListedFile, salvage = false): Item[] {
  if (identify(listed).kind === 'view') return [readViewItem(withPartner(listed))];
  const json = new JsonText(listed, !listed.inCatalog);
  const contents = recognise(listed, json);
  if (!contents) return [];
  const { tables, otherForm, ...identity } = contents;
  const inCatalog = listed.inCatalog === true && identity.root !== undefined;
  if (otherForm) {
    const file = new JsonFile(json, { findings: [] });
    const message = `The file seems to hold columns, but it is ${otherForm.is}, so it is not judged. Keep the columns in a JSON file.`;
    file.report('not-judged', [], message);
    return [{ ...identity, inCatalog, file, otherForm }];
  }

  const value = salvage ? json.salvage() : json.value;
  const parts = tables && value !== undefined ? tables : [undefined];
  const isTemplate = !inCatalog && identity.kind === 'table' && json.source.text.includes('${');
  return parts.map((part, index) => {
    const file = new JsonFile(json, { value, ...part, findings: index ? [] : json.findings });
    const name = parts.length > 1 ? `${identity.name}#${part!.label}` : identity.name;
    const openValues = isTemplate ? excusePlaceholders(file) : undefined;
    const item = { ...identity, name, inCatalog, file, part, openValues };
    if (inCatalog) checkNames(item, listed);
    const keys = Object.keys(part?.wrapper ?? {}).map(quote);
    if (keys.length)
      file.report('not-judged', [], `Not judged, as no part of a table resource: ${listOf(keys)}.`);
    return withValue(item);
  });
}

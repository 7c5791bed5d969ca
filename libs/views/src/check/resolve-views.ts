import type { Dataset, Table, View } from '@headrace/catalog';
import type { Analyser } from '../analyser/analyser';
import { Session } from '../analyser/session';
import type { Relation } from '../analyser/sql-catalog';
import { materializedFindings } from '../materialized/restrictions';
import { chainCheck } from './chains';
import { judge, type Judgement } from './judge';
import { narrowed } from './narrow';
import { order } from './order';
import { checkPlacement } from './placement';
import { type ReadQuery, readQuery } from './read-query';
import { TableNames } from './table-names';

export interface ViewSources {
  tables: readonly Table[];
  views: readonly View[];
  /** They tell where letter case does not matter, and where each view and table is deployed. */
  datasets?: readonly Dataset[];
  /** The environments' projects, which a view should not name. */
  projects?: readonly string[];
  /** Where `tables` and `views` are only a part of a catalog: all its names, for suggestions. */
  allIds?: () => readonly string[];
}

export interface ResolvedView extends Judgement {
  view: View;
  /** The catalog's tables and views that it names, sorted. Known for any query that parses. */
  reads: string[];
  /** Each table that it names, in the catalog or not, with the index of the name in `view.sql`. */
  mentions: { name: string; at: number }[];
}

/** Partition folders add columns that the file does not list. */
const hasKnownColumns = ({ fields, externalDataConfiguration: external }: Table): boolean =>
  fields.length > 0 && !external?.['hivePartitioningOptions'];

/**
 * Judges views against the tables and each other. The map is by id, and in dependency order.
 * @param only The views wanted. Those that they read, at any depth, come with them.
 */
export function resolveViews(
  analyser: Analyser,
  { tables, views, datasets = [], projects = [], allIds }: ViewSources,
  only?: Iterable<string>,
): Map<string, ResolvedView> {
  const names = new TableNames(
    [...tables, ...views].map(({ id }) => id),
    datasets,
    projects,
    allIds,
  );
  const viewsById = new Map(views.map((view) => [view.id, view]));
  const isView = (id: string): boolean => viewsById.has(id);
  const queries = new Map<string, ReadQuery & { reads: string[] }>();
  const wanted = new Set([...(only ?? viewsById.keys())].filter(isView));
  for (const id of wanted) {
    const query = readQuery(analyser, viewsById.get(id)!);
    // A wildcard matches tables alone.
    const read = query.uses.flatMap(
      ({ name }) => names.find(name) ?? names.matching(name).filter((each) => !isView(each)),
    );
    const reads = [...new Set(read)].sort();
    queries.set(id, { ...query, reads });
    for (const each of reads.filter(isView)) wanted.add(each);
  }
  const { layers, circles } = order(
    new Map([...queries].map(([id, { reads }]) => [id, reads.filter(isView)])),
  );

  const relations = new Map<string, Relation>(
    tables
      .filter((table) => hasKnownColumns(table) && !isView(table.id))
      .map((table) => [table.id, table]),
  );
  const tablesById = new Map(tables.map((table) => [table.id, table]));
  const fileOf = (name: string): { table?: Table; view?: View } => {
    const id = names.find(name) ?? name;
    return { table: tablesById.get(id), view: viewsById.get(id) };
  };
  const resolved = new Map<string, ResolvedView>();
  const checkChain = chainCheck(circles);

  for (const layer of layers.map((ids) => ids.map((id) => queries.get(id)!))) {
    const session = new Session(analyser, narrowed(layer, relations));
    try {
      for (const query of layer) {
        const { view, reads, uses } = query;
        const at = (id?: string): number | undefined =>
          uses.find(({ name }) => names.find(name) === id)?.path.start;
        const fault = checkChain(view, reads, at);
        const judgement: Judgement = fault
          ? { findings: [fault] }
          : judge(session, query, { names, relations });
        judgement.findings.push(...materializedFindings(query, fileOf, judgement.fields));
        judgement.findings.push(...checkPlacement(view, reads, datasets, at));
        judgement.findings.sort((a, b) => a.line - b.line || a.column - b.column);
        const mentions = uses.map(({ name, path }) => ({ name, at: path.start }));
        resolved.set(view.id, { view, reads, mentions, ...judgement });
        if (judgement.fields) relations.set(view.id, { id: view.id, fields: judgement.fields });
      }
    } finally {
      session.close();
    }
  }
  return resolved;
}

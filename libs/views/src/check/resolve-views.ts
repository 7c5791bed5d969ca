import { shorten } from '@headrace/base';
import { type Dataset, type Finding, type Table, type View, viewFinding } from '@headrace/catalog';
import type { Analyser } from '../analyser/analyser';
import { Session } from '../analyser/session';
import type { Relation } from '../analyser/sql-catalog';
import { materializedFindings } from '../materialized/restrictions';
import { judge, type Judgement } from './judge';
import { narrowed } from './narrow';
import { order } from './order';
import { checkPlacement } from './placement';
import { type ReadQuery, readQuery } from './read-query';
import { TableNames } from './table-names';

/** "Maximum nested view levels", in BigQuery's quotas. */
const MOST_LEVELS = 15;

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
  const depths = new Map<string, number>();
  const placeFault = (query: ReadQuery, reads: string[]): Finding | undefined => {
    const { view, uses } = query;
    const at = (id?: string): number | undefined =>
      uses.find(({ name }) => names.find(name) === id)?.path.start;
    const circle = circles.get(view.id);
    if (circle) {
      const message = `A view cannot read itself, but ${shorten(circle.join(' reads '), 400)}.`;
      return viewFinding(view, 'view-circle', message, at(circle[1]));
    }
    const depth = 1 + Math.max(0, ...reads.map((id) => depths.get(id) ?? 0));
    // Its readers get stored rows, and not its query.
    depths.set(view.id, view.materializedView ? 0 : depth);
    if (depth <= MOST_LEVELS) return undefined;
    const message = `This makes a chain of ${depth} views, but BigQuery can query only ${MOST_LEVELS}. Merge some, or store one as a table.`;
    return viewFinding(
      view,
      'view-too-deep',
      message,
      at(reads.find((id) => depths.get(id) === depth - 1)),
    );
  };

  for (const layer of layers.map((ids) => ids.map((id) => queries.get(id)!))) {
    const session = new Session(analyser, narrowed(layer, relations));
    try {
      for (const query of layer) {
        const { view, reads, uses } = query;
        const fault = placeFault(query, reads);
        const judgement: Judgement = fault
          ? { findings: [fault] }
          : judge(session, query, { names, relations });
        judgement.findings.push(...materializedFindings(query, fileOf, judgement.fields));
        const at = (id: string): number | undefined =>
          uses.find(({ name }) => names.find(name) === id)?.path.start;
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

// Decides what becomes of each live view. Nothing here writes.
import { listOf } from '@headrace/base';
import {
  CatalogFiles,
  type LiveTable,
  type Table,
  type View,
  viewPath,
  viewSettingsPath,
} from '@headrace/catalog';
import { definitionOf, type Place, viewDrift, viewSettings } from '../live/live-view';
import { jsonText } from './json-text';
import { faultIn, FileNames } from './new-file';
import { failed, type Outcome } from './outcome';

interface Draft {
  outcome: Outcome;
  view?: View;
}

type Column = { name: string; description?: string; fields?: Column[] };

const columnsOf = (live: LiveTable): Column[] =>
  (live['schema'] as Column | undefined)?.fields ?? [];
const isDescribed = ({ description, fields = [] }: Column): boolean =>
  !!description || fields.some(isDescribed);

function notesOn(live: LiveTable, sql: string, { project }: Place): string[] {
  const namesProject = ['.', '`', ':'].some((after) => sql.includes(project + after));
  return [
    ...(namesProject
      ? [
          `Its query still names the project ${project}, so every environment reads from there. Import what it reads, and take the project out.`,
        ]
      : []),
    ...(columnsOf(live).some(isDescribed)
      ? ['Its columns have descriptions, which no file holds. A deploy may erase them.']
      : []),
  ];
}

function draftOf(id: string, live: LiveTable, sql: string, place: Place): Draft {
  const [text, settings] = [`${sql}\n`, viewSettings(id, live, place)];
  // The query's first comment would become the description.
  if (CatalogFiles.draftView(id, text).view?.description) settings['description'] ??= '';
  const beside = Object.keys(settings).length
    ? { path: viewSettingsPath(id), text: jsonText(settings) }
    : undefined;
  const item = CatalogFiles.draftView(id, text, beside?.text);
  const fault = faultIn(item);
  if (fault) return { outcome: failed(id, fault) };
  const notes = notesOn(live, sql, place);
  return {
    outcome: { name: id, status: 'new', path: viewPath(id), text, beside, notes },
    view: item.view,
  };
}

/** `CREATE VIEW v (a, b)` names the columns outside the query. */
function whyMisnamed(
  live: LiveTable,
  fields: readonly { name: string }[] | undefined,
): string | undefined {
  const [names, own] = [columnsOf(live), fields ?? []].map((each) => each.map(({ name }) => name));
  if (!definitionOf(live).useExplicitColumnNames || names!.join() === own!.join()) return undefined;
  return `Its columns are named outside its query, as ${listOf(names!)}. Name them in the query.`;
}

/**
 * Each new view comes after those that it reads, and none would fail `schema check`.
 * @param drafted The tables whose files are about to be written.
 */
export async function judgeViews(
  live: ReadonlyMap<string, LiveTable>,
  files: CatalogFiles,
  drafted: readonly Table[],
  place: Place,
): Promise<Outcome[]> {
  if (live.size === 0) return [];
  const { openAnalyser, portableQuery, resolveViews } = await import('@headrace/views');
  const analyser = await openAnalyser();
  const plain = (sql: string): string => portableQuery(analyser, sql, place.project);
  const known = files.contents();
  const tables = [...known.tables, ...drafted];
  const names = new FileNames(known.views.map(({ id }) => id));

  const outcomes: Outcome[] = [];
  const fresh = new Map<string, LiveTable>();
  for (const id of [...live.keys()].sort()) {
    const file = known.views.find((view) => view.id === id);
    const why = files.table(id) ? 'It is a view, but its file defines a table.' : names.whyNot(id);
    if (file) {
      const drift = viewDrift(live.get(id)!, file, place, plain);
      const path = file.queryAt ? `tables/${id.replace('.', '/')}.json` : viewPath(id);
      outcomes.push({ name: id, status: drift.length ? 'differs' : 'same', path, drift });
    } else if (why) outcomes.push(failed(id, why));
    else {
      names.take(id);
      fresh.set(id, live.get(id)!);
    }
  }

  // A view that fails leaves the catalog, which changes the verdict on those that read it.
  for (;;) {
    const ids = new Set([...tables, ...known.views].map(({ id }) => id).concat([...fresh.keys()]));
    const drafts = new Map(
      [...fresh].map(([id, view]) => {
        const sql = portableQuery(analyser, definitionOf(view).query ?? '', place.project, (each) =>
          ids.has(each),
        );
        return [id, draftOf(id, view, sql, place)];
      }),
    );
    const views = [...known.views, ...[...drafts.values()].flatMap(({ view }) => view ?? [])];
    const resolved = [...resolveViews(analyser, { tables, views }).values()].filter(({ view }) =>
      fresh.has(view.id),
    );
    const failures = [
      ...[...drafts.values()].flatMap(({ view, outcome }) => (view ? [] : outcome)),
      ...resolved.flatMap(({ view: { id }, findings, fields }) => {
        const why = faultIn({ file: { findings } }) ?? whyMisnamed(fresh.get(id)!, fields);
        return why ? failed(id, why) : [];
      }),
    ];
    if (failures.length === 0)
      return [...outcomes, ...resolved.map(({ view }) => drafts.get(view.id)!.outcome)];
    for (const { name } of failures) fresh.delete(name);
    outcomes.push(...failures);
  }
}

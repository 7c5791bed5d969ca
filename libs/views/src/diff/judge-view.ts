// What a change does to one view that it reaches.
import { listOf, quote } from '@headrace/base';
import {
  changeInView,
  type FileChange,
  type Finding,
  isBlocking,
  isError,
  sameName,
  sameQuery,
  type View,
} from '@headrace/catalog';
import type { ResolvedView } from '../check/resolve-views';
import { type ColumnChange, columnChanges } from './column-changes';
import { leafOf, lineAt, lineOf, mayUse } from './places';
import type { Loss, Versions } from './versions';

const placeOf = ({ path, queryAt }: View, line: number): string =>
  `${path}, line ${queryAt?.line ?? line}`;

const inWords = (losses: readonly Loss[]): string =>
  listOf(
    losses.map(({ id, column }) => (column ? `${id}.${column}` : id)),
    'and',
    5,
  );

const broken = (view: View, line: number, why: string): FileChange =>
  changeInView(
    view,
    { rule: 'view-broken', message: `The view fails at ${placeOf(view, line)}: ${why}` },
    line,
  );

/** To the analyser, a table without a file may be someone else's. Here it is known to be deleted. */
function deletedSources({ view, mentions }: ResolvedView, losses: readonly Loss[]): FileChange[] {
  return losses.flatMap(({ id, column }) => {
    const mention = mentions.find(({ name }) => name.toLowerCase() === id.toLowerCase());
    return mention && !column
      ? broken(view, lineAt(view, mention.at), `It reads ${id}, which is deleted.`)
      : [];
  });
}

function errorChanges(
  latest: ResolvedView,
  versions: Versions,
  losses: readonly Loss[],
): FileChange[] {
  const { view, findings } = latest;
  const old = versions.before.views.get(view.id);
  const errors = findings.filter(isError);
  const wasBroken =
    old?.view.sql === view.sql && (old.findings.some(isError) || versions.before.isBroken(view.id));
  const isKnown = ({ message }: Finding): boolean =>
    old!.findings.some((each) => each.message === message);
  // An old fault may have hidden this one, unless this one is about what the change takes away.
  const isCaused = ({ message }: Finding): boolean =>
    losses.some(
      ({ column }) =>
        column &&
        message
          .split(' Did you')[0]!
          .toLowerCase()
          .split(/[^\p{L}\p{N}_]+/u)
          .includes(leafOf(column)),
    );
  const fresh = errors.filter((each) => !wasBroken || (!isKnown(each) && isCaused(each)));
  if (fresh.length) return fresh.map(({ line, message }) => broken(view, line, message));
  return errors.slice(0, 1).map(({ line, message }) =>
    changeInView(
      view,
      {
        rule: 'view-still-broken',
        message: `The view failed before, and still does at ${placeOf(view, line)}: ${message}`,
      },
      line,
    ),
  );
}

function outputChange(view: View, { kind, column, from, to }: ColumnChange): FileChange {
  const words = {
    removed: 'is removed from the view',
    retyped: `of the view changes from ${from} to ${to}`,
    added: `is added to the view as ${to}`,
  };
  const message = `Column ${quote(column)} ${words[kind]}.`;
  return changeInView(view, { rule: `view-column-${kind}`, column, message }, lineOf(view, column));
}

/** An edit of a view whose columns are known in part, before it or after. */
function unseenEdit(latest: ResolvedView, old: ResolvedView, gap: Finding): FileChange[] {
  const { view } = latest;
  const [before, after] = [old, latest].map(({ fields, outline }) =>
    fields ? { names: fields.map(({ name }) => name), isWhole: true } : outline,
  );
  const gone = (before?.names ?? []).filter(
    (name) => !after?.names.some((each) => sameName(each, name)),
  );
  const removed = (after?.isWhole ? gone : []).map((column) =>
    outputChange(view, { kind: 'removed', column }),
  );
  if (!old.fields && before?.isWhole && removed.length === gone.length) return removed;
  const message = old.fields
    ? `The view was fully checked, and no longer is, nor is what reads it: ${gap.message}`
    : `The view’s query changes, and it may lose columns unseen: ${gap.message}`;
  return [...removed, changeInView(view, { rule: 'view-columns-unknown', message }, gap.line)];
}

/** For a view of which the analyser saw only a part, before the change or after it. */
function doubts(latest: ResolvedView, versions: Versions, losses: readonly Loss[]): FileChange[] {
  const { view, reads } = latest;
  const old = versions.before.views.get(view.id);
  const gap = [latest, old]
    .map((each) =>
      each?.fields ? undefined : each?.findings.find(({ rule }) => rule === 'view-not-checked'),
    )
    .find(Boolean);
  if (!gap || !old) return [];
  const isEdited = !sameQuery(old.view.sql, view.sql);
  // One that only reads such a view is listed downstream of that.
  const isOrigin = old.fields && !reads.some((id) => versions.becomesUnknown(id));
  const worked = !versions.before.isBroken(view.id);
  const changes = (isEdited && worked) || isOrigin ? unseenEdit(latest, old, gap) : [];
  const used = losses.filter(({ column }) => !column || mayUse(view, column));
  if (used.length && !latest.fields) {
    const line = lineOf(view, used[0]!.column ?? used[0]!.id);
    const message = `The view may use ${inWords(used)}, which this change removes or retypes, at ${placeOf(view, line)}. It cannot be fully analysed: ${gap.message}`;
    return [...changes, changeInView(view, { rule: 'view-not-judged', message }, line)];
  }
  if (changes.length || (losses.length === 0 && !isEdited)) return changes;
  const cause = losses.length
    ? `This change removes or retypes ${inWords(losses)}, and the`
    : 'The';
  const message = `${cause} view’s old and new columns cannot be fully compared: ${gap.message}`;
  return [changeInView(view, { rule: 'view-partly-judged', message }, gap.line)];
}

export function judgeView(latest: ResolvedView, versions: Versions): FileChange[] {
  const { view, fields } = latest;
  const old = versions.before.views.get(view.id);
  const losses = versions.lossesBelow(latest);
  const faults = [...deletedSources(latest, losses), ...errorChanges(latest, versions, losses)];
  // One that only reads a broken view is listed downstream of that.
  if (versions.after.isBroken(view.id) || faults.some(isBlocking)) return faults;
  if (!old?.fields || !fields) return [...faults, ...doubts(latest, versions, losses)];
  return [...faults, ...columnChanges(old.fields, fields).map((each) => outputChange(view, each))];
}

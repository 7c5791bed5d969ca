import { join } from 'node:path';
import { count, listOf, printable } from '@headrace/base';
import { changeAsText, displayPath } from '@headrace/catalog';
import { grouped } from '../grouped';
import type { Outcome } from './outcome';

interface Context {
  folder: string;
  project: string;
  isCheck: boolean;
}

const having = (outcomes: readonly Outcome[], status: Outcome['status']): Outcome[] =>
  outcomes.filter((each) => each.status === status).sort((a, b) => (a.name < b.name ? -1 : 1));

const listed = (heading: string, lines: readonly string[]): string[] =>
  lines.length ? [[heading, ...lines.map((line) => `  ${printable(line)}`)].join('\n')] : [];

const names = (list: readonly Outcome[]): string[] => list.map(({ name }) => name);

/** Those with one reason share a line. */
const byReason = (outcomes: readonly Outcome[]): string[] =>
  [...grouped(outcomes, ({ why }) => why)].map(([why, all]) => `${names(all).join(', ')}: ${why}`);

function tally(outcomes: readonly Outcome[]): string {
  const datasets = outcomes.filter(({ name }) => !name.includes('.')).length;
  const views = outcomes.filter(({ isView }) => isView).length;
  const tables = outcomes.length - datasets - views;
  return listOf([
    ...(datasets ? [count(datasets, 'dataset')] : []),
    ...(tables ? [count(tables, 'table')] : []),
    ...(views ? [count(views, 'view')] : []),
  ]);
}

export function importReport(
  outcomes: readonly Outcome[],
  { folder, project, isCheck }: Context,
): string {
  const shown = ({ path }: Pick<Outcome, 'path'>): string => displayPath(join(folder, path!));
  const [fresh, missing] = [having(outcomes, 'new'), having(outcomes, 'missing')];
  const written = fresh.flatMap((each) =>
    each.text === undefined ? [] : [each, ...(each.beside ? [each.beside] : [])],
  );
  const notes = fresh.flatMap(({ name, notes = [] }) => notes.map((note) => `${name}: ${note}`));
  const differences = having(outcomes, 'differs').map((outcome) =>
    [
      `${printable(shown(outcome))} differs from ${project}${outcome.drift ? '' : '. A deploy of it would do this'}:`,
      ...(outcome.changes ?? []).map((change) => changeAsText(change).replace(/^/gm, '  ')),
      ...(outcome.drift ?? []).map((sentence) => `  ${printable(sentence)}`),
      ...(outcome.why ? [`  ${outcome.why}`] : []),
    ].join('\n'),
  );
  const words: [Outcome['status'], string][] = [
    ['new', isCheck ? 'Without a file' : 'Imported'],
    ['same', 'Matching'],
    ['differs', 'Different'],
    ['missing', 'Missing'],
    ['failed', 'Failed'],
  ];
  const summary = words.flatMap(([status, word]) => {
    const list = having(outcomes, status);
    return list.length ? `${word}: ${tally(list)}.` : [];
  });
  return [
    ...(isCheck
      ? listed(`In ${project}, but not in the catalog:`, names(fresh))
      : listed('Written:', written.map(shown))),
    ...listed('Look at these:', isCheck ? [] : notes),
    ...listed(`In the catalog, but not in ${project}:`, names(missing)),
    ...listed('Passed over:', byReason(having(outcomes, 'passed-over'))),
    ...listed(
      `Cannot be ${isCheck ? 'compared' : 'imported'}:`,
      byReason(having(outcomes, 'failed')),
    ),
    ...differences,
    summary.join(' ') || `There was nothing to ${isCheck ? 'compare' : 'import'}.`,
  ].join('\n\n');
}

// After a swap, a query that was not edited still resolves, but reads the other column.
import { quote } from '@headrace/base';
import {
  carriedColumns,
  changeInView,
  type FileChange,
  mentionsIn,
  sameName,
  type Table,
  type View,
} from '@headrace/catalog';
import type { Analyser } from '../analyser/analyser';
import { lineOf } from './places';
import { viewsNoticing } from './probe';
import type { Versions } from './versions';

/** The names that both versions have, but for different columns. */
function passedNames(before: Table, after: Table): string[] {
  const has = ({ fields }: Table, name: string): boolean =>
    fields.some((field) => sameName(field.name, name));
  const names = carriedColumns(before, after).flatMap(({ from, to }) =>
    sameName(from.name, to.name) ? [] : [from.name, to.name],
  );
  return [...new Set(names)].filter((name) => has(before, name) && has(after, name));
}

function redirectedIn(
  analyser: Analyser,
  versions: Versions,
  table: Table,
  names: string[],
): FileChange[] {
  const { before, after, reach } = versions;
  const spelling = ({ sql }: View): string =>
    mentionsIn(sql)
      .flatMap(({ parts }) => parts.filter((part) => names.some((name) => sameName(name, part))))
      .join();
  // Whoever changed how a query uses these names knows of the swap.
  const readers = [...after.views.values()].filter(({ view, reads }) => {
    const old = before.views.get(view.id);
    return (
      old &&
      reads.includes(table.id) &&
      !after.isBroken(view.id) &&
      spelling(old.view) === spelling(view)
    );
  });
  return names.flatMap((name) => {
    const standIn = {
      ...table.fields.find((field) => sameName(field.name, name))!,
      name: `${name}_passed_on`,
    };
    return viewsNoticing(analyser, reach.after, readers, table, standIn, name).map(({ view }) => {
      const message = `The view reads ${table.id}.${name}, and the name ${quote(name)} passes to another column.`;
      return changeInView(
        view,
        { rule: 'view-column-redirected', column: name, message },
        lineOf(view, name),
      );
    });
  });
}

export function redirected(analyser: Analyser, versions: Versions): FileChange[] {
  return versions.reach.after.tables.flatMap((table) => {
    const old = versions.before.tables.get(table.id);
    const names = old && old !== table ? passedNames(old, table) : [];
    return names.length ? redirectedIn(analyser, versions, table, names) : [];
  });
}

// A name whose column goes may still resolve: in a subquery, to the outer query's column of that name.
import { quote } from '@headrace/base';
import { changeInView, type Field, type FileChange, sameName } from '@headrace/catalog';
import type { Analyser } from '../analyser/analyser';
import { lineOf, whereNamed } from './places';
import { viewsNoticing } from './probe';
import type { Versions } from './versions';

/** Little can be done with a value of this type, and no query's result has it by chance. */
const UNFIT: Omit<Field, 'name'> = {
  type: 'RECORD',
  mode: 'REPEATED',
  fields: [{ name: 'unfit', type: 'GEOGRAPHY', mode: 'NULLABLE' }],
};

/** @param quiet The views in which nothing else was found. */
export function captured(
  analyser: Analyser,
  { before, after, reach }: Versions,
  quiet: readonly string[],
): FileChange[] {
  const unedited = quiet.flatMap((id) => {
    const [old, latest] = [before.views.get(id), after.views.get(id)!];
    return old?.fields && latest.fields && old.view.sql === latest.view.sql ? old : [];
  });
  return reach.before.tables.flatMap((table) => {
    const kept = after.fieldsOf(table.id) ?? table.fields;
    const gone =
      kept === table.fields
        ? []
        : table.fields.filter(({ name }) => !kept.some((each) => sameName(each.name, name)));
    return gone.flatMap(({ name }) => {
      const suspects = unedited.filter(
        ({ view, reads }) => reads.includes(table.id) && whereNamed(view, name) !== undefined,
      );
      return viewsNoticing(analyser, reach.before, suspects, table, { name, ...UNFIT }, name).map(
        ({ view }) => {
          const message = `The view reads ${table.id}.${name}, which goes. It still works, but ${quote(name)} now means another column.`;
          return changeInView(
            view,
            { rule: 'view-column-redirected', column: name, message },
            lineOf(view, name),
          );
        },
      );
    });
  });
}

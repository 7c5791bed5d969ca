import { didYouMean, listOf, quote } from '@headrace/base';
import type { Report } from '../model/findings';
import type { Imported } from '../model/imported';
import { knownEnvironments } from './environment-rules';
import { namesInCatalog } from './references';

/** Holds the record of imports to the catalog's files, and to the environments where there are any. */
export function checkImported(imported: Imported, root: string, report: Report): void {
  const { tables, views, datasets } = namesInCatalog(root);
  const defined = new Set([...tables, ...views, ...datasets]);
  const known = knownEnvironments(root);
  for (const [name, environments] of imported) {
    if (!defined.has(name)) {
      const message = `${quote(name)} has no file. Remove this line, or import it again.`;
      report('broken-reference', [name], message, 'key');
    }
    environments.forEach((environment, index) => {
      if (known.length === 0 || known.includes(environment)) return;
      const message = `There is no environment ${quote(environment)}.${didYouMean(environment, known)} There are ${listOf(known)}.`;
      report('wrong-value', [name, index], message);
    });
  }
}

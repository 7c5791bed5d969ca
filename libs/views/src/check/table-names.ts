import { didYouMean, quote } from '@headrace/base';
import { type Dataset, datasetOf, type Finding } from '@headrace/catalog';

interface Problem {
  rule: Finding['rule'];
  message: string;
}

const unchecked = (message: string): Problem => ({ rule: 'view-not-checked', message });

/** The names of a catalog's tables and views. */
export class TableNames {
  private readonly ids: Set<string>;
  private readonly byLowerCase: Map<string, string>;
  private readonly anyCase: Set<string>;

  /**
   * @param projects Those of the environments.
   * @param allIds The whole catalog's, for suggestions.
   */
  constructor(
    ids: readonly string[],
    datasets: readonly Dataset[],
    private readonly projects: readonly string[],
    private readonly allIds = (): readonly string[] => ids,
  ) {
    this.ids = new Set(ids);
    this.byLowerCase = new Map(ids.map((id) => [id.toLowerCase(), id]));
    this.anyCase = new Set(datasets.flatMap((each) => (each.isCaseInsensitive ? each.name : [])));
  }

  /** Those that a name which ends in `*` matches. */
  matching(name: string): string[] {
    if (!name.endsWith('*') || name.split('.').length !== 2) return [];
    return [...this.ids].filter((each) => each.startsWith(name.slice(0, -1)));
  }

  find(name: string): string | undefined {
    return this.ids.has(name) ? name : this.byLowerCase.get(name.toLowerCase());
  }

  /** Why a name is wrong or cannot be followed, if so. @param own The query's WITH names. */
  problem(name: string, own: readonly string[]): Problem | undefined {
    const id = this.find(name);
    if (id === name || (id && this.anyCase.has(datasetOf(id)))) return undefined;
    if (id) {
      const message = `BigQuery tells table names apart by letter case, so there is no ${quote(name)}. Write ${quote(id)}.`;
      return { rule: 'unknown-name', message };
    }
    const parts = name.split('.');
    if (parts.length === 1) {
      const full = this.allIds().find((each) =>
        each.toLowerCase().endsWith(`.${name.toLowerCase()}`),
      );
      const hint = full ? ` Did you mean ${quote(full)}?` : didYouMean(name, own);
      const message = `A view must name a table with its dataset, but ${quote(name)} has none.${hint}`;
      return { rule: 'unknown-name', message };
    }
    const rest = 'so what the view reads from it is not checked.';
    if (/(^|\.)(INFORMATION_SCHEMA\.|__\w+__$)/i.test(name))
      return unchecked(`${quote(name)} is BigQuery’s own, ${rest}`);
    if (name.endsWith('*')) return unchecked(`${quote(name)} is a wildcard table, ${rest}`);
    if (parts.length === 2)
      return unchecked(
        `${quote(name)} is not in the catalog, ${rest}${didYouMean(name, this.allIds(), 2)}`,
      );
    const [project, short] = [parts.slice(0, -2).join('.'), parts.slice(-2).join('.')];
    const advice = this.projects.includes(project)
      ? ` Every environment would read ${project}, which belongs to one of them. Write ${quote(short)}, and each reads its own.`
      : this.ids.has(short)
        ? ` For the catalog’s table, write ${quote(short)}.`
        : '';
    return unchecked(`${quote(name)} names a project, ${rest}${advice}`);
  }
}

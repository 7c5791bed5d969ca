import { type Field, isError, type Reach, type Table } from '@headrace/catalog';
import type { Analyser } from '../analyser/analyser';
import { type ResolvedView, resolveViews } from '../check/resolve-views';
import { columnChanges } from './column-changes';

/** What a table or view no longer has, or has with another type. */
export interface Loss {
  id: string;
  /** The dotted name. Undefined where all of it is gone. */
  column?: string;
}

const byId = (tables: readonly Table[]): Map<string, Table> =>
  new Map(tables.map((table) => [table.id, table]));

/** One version of the views that a change reaches, analysed. */
class Version {
  readonly tables: Map<string, Table>;
  readonly views: Map<string, ResolvedView>;
  private readonly broken = new Set<string>();

  constructor(analyser: Analyser, definitions: Reach['before']) {
    this.tables = byId(definitions.tables);
    this.views = resolveViews(analyser, definitions);
    for (const [id, { fields, findings, reads }] of this.views) {
      const fails = findings.some(isError) || reads.some((each) => this.broken.has(each));
      if (fails && !fields) this.broken.add(id);
    }
  }

  has(id: string): boolean {
    return this.tables.has(id) || this.views.has(id);
  }

  /** Whether an error in a view, or in one that it reads at any depth, leaves it without columns. */
  isBroken(id: string): boolean {
    return this.broken.has(id);
  }

  fieldsOf(id: string): Field[] | undefined {
    return (this.views.get(id) ?? this.tables.get(id))?.fields;
  }
}

/** Both versions. */
export class Versions {
  readonly before: Version;
  readonly after: Version;
  private readonly losses = new Map<string, Loss[]>();

  constructor(
    analyser: Analyser,
    readonly reach: Reach,
  ) {
    this.before = new Version(analyser, reach.before);
    this.after = new Version(analyser, reach.after);
  }

  /** Whether a view's columns were known, and no longer are. */
  becomesUnknown(id: string): boolean {
    return !!this.before.fieldsOf(id) && this.after.views.has(id) && !this.after.fieldsOf(id);
  }

  /** What is lost from all that a view may read. A view of unknown columns passes on any loss. */
  lossesBelow({ view }: ResolvedView): Loss[] {
    return [...new Set([...this.reach.mentioned(view).keys()].flatMap((id) => this.lossesOf(id)))];
  }

  private lossesOf(id: string): Loss[] {
    if (!this.losses.has(id)) {
      // Ends a circle of views.
      this.losses.set(id, []);
      this.losses.set(id, this.findLosses(id));
    }
    return this.losses.get(id)!;
  }

  private findLosses(id: string): Loss[] {
    if (!this.before.has(id)) return [];
    if (!this.after.has(id)) return [{ id }];
    const [old, latest] = [this.before.fieldsOf(id), this.after.fieldsOf(id)];
    if (old && latest)
      return columnChanges(old, latest).flatMap(({ kind, column }) =>
        kind === 'added' ? [] : { id, column },
      );
    const view = this.after.views.get(id);
    return view ? this.lossesBelow(view) : [];
  }
}

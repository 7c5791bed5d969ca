import type { Analyser } from './analyser';
import { analyserOptions } from './language';
import { Refusal } from './machine';
import { catalogMessage, type Relation } from './sql-catalog';
import type { TypeMessage } from './types';

export interface Output {
  /** Undefined for a column without a name. */
  name?: string;
  type: TypeMessage;
}

export interface Fault {
  message: string;
  /** An index into the query. */
  at?: number;
}

interface Statement {
  isValueTable?: boolean;
  outputColumnList?: { name: string; column: { type: TypeMessage } }[];
}

const TAB_STOP = 8;

/** The analyser counts columns in code points, with tabs expanded. */
function indexOf(sql: string, line: number, column: number): number {
  const breaks = /\r\n?|\n/g;
  for (let passed = 1; passed < line; passed++) breaks.exec(sql);
  let at = breaks.lastIndex;
  for (let width = 0; width < column - 1 && at < sql.length;) {
    width += sql[at] === '\t' ? TAB_STOP - (width % TAB_STOP) : 1;
    at += sql.codePointAt(at)! > 0xffff ? 2 : 1;
  }
  return at;
}

function faultOf(sql: string, text: string): Fault {
  const place = / \[at (\d+):(\d+)\]/.exec(text);
  if (!place) return { message: text };
  return { message: text.slice(0, place.index), at: indexOf(sql, +place[1]!, +place[2]!) };
}

function outputsOf({ isValueTable, outputColumnList = [] }: Statement): Output[] {
  const struct = isValueTable && outputColumnList[0]?.column.type.structType;
  if (struct)
    return (struct.field ?? []).map((each) => ({
      name: each.fieldName || undefined,
      type: each.fieldType,
    }));
  return outputColumnList.map(({ name, column: { type } }) => ({
    name: name.startsWith('$') ? undefined : name,
    type,
  }));
}

/** Analyses queries over some tables. Registering them is slow, so it is done once, when needed. */
export class Session {
  private registered?: { id: string; breakdowns: number };

  constructor(
    private readonly analyser: Analyser,
    private readonly relations: readonly Relation[],
  ) {}

  /** A query's columns, or its first fault. Throws a `Breakdown`. */
  analyse(sql: string): Output[] | Fault {
    const request = {
      sqlStatement: sql,
      registeredCatalogId: this.catalogId(),
      options: analyserOptions(this.analyser),
    };
    try {
      const { resolvedStatement } = this.analyser.call<{
        resolvedStatement: { resolvedQueryStmtNode: Statement };
      }>('Analyze', request, ['resolvedStatement', 'resolvedQueryStmtNode', 'query']);
      return outputsOf(resolvedStatement.resolvedQueryStmtNode);
    } catch (error) {
      if (error instanceof Refusal) return faultOf(sql, error.message);
      throw error;
    }
  }

  close(): void {
    if (this.registered?.breakdowns === this.analyser.breakdowns)
      this.analyser.call('UnregisterCatalog', { registeredId: this.registered.id });
    this.registered = undefined;
  }

  private catalogId(): string {
    const { analyser } = this;
    if (this.registered?.breakdowns !== analyser.breakdowns) {
      const { registeredId } = analyser.call<{ registeredId: string }>('RegisterCatalog', {
        simpleCatalog: catalogMessage(analyser, this.relations),
      });
      this.registered = { id: registeredId, breakdowns: analyser.breakdowns };
    }
    return this.registered.id;
  }
}

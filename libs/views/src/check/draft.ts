import { identifier } from '@headrace/catalog';
import { child, holds, namesOf, type Span, type SyntaxNode } from '../analyser/syntax';

/** What an edit leaves unknown: the type of a value, or which columns there are. */
export type Unknown = 'type' | 'columns';

interface Edit extends Span {
  text: string;
  unknown?: Unknown;
}

/** Starts the name of each column that stands for some that are not known. */
export const UNKNOWN_COLUMN = '_unknown_column';

/** The name by which a query refers to something in its FROM. */
export const aliasOf = (source: SyntaxNode): string | undefined =>
  namesOf(child(source, 'alias') ?? child(source, 'pathExpr')).at(-1);

const SOURCES = ['TablePathExpression', 'TableSubquery', 'TVF'];
export const isSource = ({ kind }: SyntaxNode): boolean => SOURCES.includes(kind);

/** What can take a node's place without changing the names around it. */
function standInFor(node: SyntaxNode): Omit<Edit, keyof Span> | undefined {
  const { kind, parent, role } = node;
  const column = `NULL AS ${UNKNOWN_COLUMN}${node.start}`;
  const as = (name?: string): string => (name ? ` AS ${identifier(name)}` : '');
  if (isSource(node) && parent?.kind !== 'PipeCall')
    return { text: ` (SELECT ${column})${as(aliasOf(node))} `, unknown: 'columns' };
  if (['Select', 'SetOperation', 'Query'].includes(kind) && parent?.kind !== 'PipeSelect')
    return { text: ` SELECT ${column} `, unknown: 'columns' };
  if (kind === 'UsingClause') return { text: ' ON TRUE ', unknown: 'columns' };
  if (kind === 'SelectColumn') {
    const name = namesOf(child(node, 'alias'))[0];
    return name ? undefined : { text: ` ${column} `, unknown: 'columns' };
  }
  const isName =
    kind === 'Identifier' || ['function', 'pathExpr', 'name', 'typeName'].includes(role);
  if (!node.isExpression || isName || /Star|NamedArgument/.test(kind)) return undefined;
  const givesName =
    ['PathExpression', 'DotIdentifier'].includes(kind) &&
    ['SelectColumn', 'StructConstructorArg'].includes(parent!.kind) &&
    !child(parent, 'alias');
  // ERROR is the one expression that fits every type and is no literal.
  return {
    text: ` ERROR('')${as(givesName ? namesOf(node).at(-1) : undefined)} `,
    unknown: 'type',
  };
}

/** A query as the analyser is given it, with stand-ins for the parts that it cannot know. */
export class Draft {
  private edits: Edit[] = [];

  constructor(private readonly original: string) {}

  get sql(): string {
    const parts = this.edits.map(
      ({ start, text }, index) => this.original.slice(this.edits[index - 1]?.end, start) + text,
    );
    return parts.join('') + this.original.slice(this.edits.at(-1)?.end);
  }

  /** The parts that have stand-ins, or only those that leave this unknown. */
  unknowns(unknown?: Unknown): Span[] {
    return this.edits.filter((edit) => (unknown ? edit.unknown === unknown : edit.unknown));
  }

  replace({ start, end }: Span, text: string, unknown?: Unknown): void {
    const edit = { start, end, text, unknown };
    if (this.hides(edit)) return;
    this.edits = [...this.edits.filter((each) => !holds(edit, each)), edit].sort(
      (a, b) => a.start - b.start,
    );
  }

  /** Puts a stand-in for the first of these that can have one and has none. */
  blank(nodes: readonly SyntaxNode[]): boolean {
    for (const node of nodes) {
      const standIn = !this.hides(node) && standInFor(node);
      if (!standIn) continue;
      this.replace(node, standIn.text, standIn.unknown);
      return true;
    }
    return false;
  }

  /** From an index into `sql` to one into the original. */
  originalIndex(index: number): number {
    let shift = 0;
    for (const { start, end, text } of this.edits) {
      if (index < start + shift) break;
      if (index < start + shift + text.length) return start;
      shift += text.length - (end - start);
    }
    return index - shift;
  }

  private hides(span: Span): boolean {
    return this.unknowns().some((edit) => holds(edit, span));
  }
}

// ZetaSQL's parse tree, without the wrappers in which protobuf holds a class hierarchy.
import { isMessage, type Message } from '@bufbuild/protobuf';
import type { Analyser } from './analyser';
import { languageOptions } from './language';

/** Indexes into a query. */
export interface Span {
  start: number;
  end: number;
}

export interface SyntaxNode extends Span {
  /** Its class in `parse_tree.proto` without `AST` and `Proto`, such as `FunctionCall`. */
  kind: string;
  /** The field of its parent that holds it, such as `arguments`. */
  role: string;
  isExpression: boolean;
  /** Of an identifier, without quotes. */
  text?: string;
  parent?: SyntaxNode;
  children: SyntaxNode[];
}

type Fields = Message & Record<string, unknown>;

/** From UTF-8 offsets to indexes. */
function indexer(sql: string): (offset: number) => number {
  if (Buffer.byteLength(sql) === sql.length) return (offset) => offset;
  const indexes: number[] = [];
  let index = 0;
  for (const character of sql) {
    for (let left = Buffer.byteLength(character); left > 0; left--) indexes.push(index);
    index += character.length;
  }
  return (offset) => indexes[offset] ?? sql.length;
}

function flatten(statement: Message, indexAt: (offset: number) => number): SyntaxNode[] {
  const nodes: SyntaxNode[] = [];
  const add = (wrapped: Message, role: string, parent?: SyntaxNode): void => {
    let message = wrapped as Fields | undefined;
    while (message?.$typeName.startsWith('zetasql.AnyAST'))
      message = (message['node'] as { value?: Fields }).value;
    const kind = message && /^zetasql\.AST(\w+)Proto$/.exec(message.$typeName)?.[1];
    if (!kind) return;
    const text = message!['idString'] as string | undefined;
    const node: SyntaxNode = {
      kind,
      role,
      text,
      parent,
      start: 0,
      end: 0,
      isExpression: false,
      children: [],
    };
    nodes.push(node);
    parent?.children.push(node);
    for (; message; message = message['parent'] as Fields | undefined) {
      if (message.$typeName === 'zetasql.ASTExpressionProto') node.isExpression = true;
      const span = message['parseLocationRange'] as Span | undefined;
      if (span) [node.start, node.end] = [indexAt(span.start), indexAt(span.end)];
      for (const [field, value] of Object.entries(message)) {
        if (field === 'parent') continue;
        for (const each of Array.isArray(value) ? value : [value])
          if (isMessage(each)) add(each, field, node);
      }
    }
  };
  add(statement, '');
  return nodes;
}

/** Every node of a statement, each before those within it. Throws a `Refusal` or a `Breakdown`. */
export function parse(analyser: Analyser, sql: string): SyntaxNode[] {
  const request = { sqlStatement: sql, options: languageOptions(analyser) };
  return analyser.read('Parse', request, (response) => {
    const { value } = (response as Fields)['result'] as { value: Message };
    return flatten(value, indexer(sql));
  });
}

/** The paths that a query uses as tables, which leaves out those of its own WITH and its arrays. */
export function tablePaths(analyser: Analyser, sql: string): string[][] {
  const { tableName = [] } = analyser.call<{ tableName?: { tableNameSegment: string[] }[] }>(
    'ExtractTableNamesFromStatement',
    { sqlStatement: sql, options: languageOptions(analyser) },
  );
  return tableName.map(({ tableNameSegment }) => tableNameSegment);
}

export const child = (node: SyntaxNode | undefined, role: string): SyntaxNode | undefined =>
  node?.children.find((each) => each.role === role);

/** The identifiers of a path or an alias. */
export const namesOf = (node: SyntaxNode | undefined): string[] =>
  node?.children.flatMap(({ text }) => text ?? []) ?? [];

/** A node and those around it, from the inside out. */
export function lineage(node: SyntaxNode | undefined): SyntaxNode[] {
  const nodes: SyntaxNode[] = [];
  for (let each = node; each; each = each.parent) nodes.push(each);
  return nodes;
}

export const holds = (outer: Span, inner: Span): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

const lengthOf = ({ start, end }: Span): number => end - start;

/** The nodes around an index, from the inside out. */
export function nodesAt(nodes: readonly SyntaxNode[], at: number): SyntaxNode[] {
  // Siblings can overlap: the list of a UNION's operators spans the queries between them.
  let inmost: SyntaxNode | undefined;
  for (const node of nodes)
    if (node.start <= at && at < node.end && (!inmost || lengthOf(node) <= lengthOf(inmost)))
      inmost = node;
  return lineage(inmost);
}

/** Blanks the comments in a stretch of a query that holds no string. Every index stays as it is. */
export const withoutComments = (sql: string): string =>
  sql.replace(/(--|#).*|\/\*[^]*?\*\//g, (comment) => ' '.repeat(comment.length));

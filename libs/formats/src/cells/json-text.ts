import { Invalid } from './invalid';
import { JsonFault, type JsonNode, parseTree } from './json-tree';

/** A number beyond a double is valid JSON that no warehouse loads. */
const isLoadable = ({ type, value, children }: JsonNode): boolean =>
  type === 'number' ? Number.isFinite(Number(value)) : (children?.every(isLoadable) ?? true);

/** Parses a cell's JSON into a tree. */
export function parseJson(text: string): JsonNode | Invalid {
  const tree = parseTree(text);
  if (tree instanceof JsonFault) return new Invalid(tree.isTooDeep ? tree.expected : 'valid JSON');
  return text.isWellFormed() && isLoadable(tree) ? tree : new Invalid('valid JSON');
}

export function toJson(text: string): string | Invalid {
  const tree = parseJson(text);
  return tree instanceof Invalid ? tree : text;
}

// Reads an object of a known shape with one regular expression. No text matches any part of it in two
// ways, so it also fails quickly.
import { JsonNode, NUMBER, parseValueAt } from '../cells/json-tree';
import type { Shape } from './object-shape';

const PLAIN_TEXT = String.raw`[^"\\\x00-\x1f]*`;
const ESCAPED_STRING = String.raw`"${PLAIN_TEXT}(?:\\.${PLAIN_TEXT})+"`;

/** Finds only where an array or an object ends. The parser judges what is in it. */
function bracketed(depth: number): string {
  const inner = depth > 1 ? `|${bracketed(depth - 1)}` : '';
  return String.raw`[[{](?:[^"[\]{}]|"(?:[^"\\]|\\.)*"${inner})*[\]}]`;
}

/** Any value but a string without escapes. */
const OTHER_VALUE = `${NUMBER.source}|true|false|null|${ESCAPED_STRING}|${bracketed(3)}`;

const literally = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

type Groups = readonly (string | undefined)[];

/** A part of the expression, and how to get a node that starts at `start` from what it caught. */
interface Part {
  pattern: string;
  read(groups: Groups, start: number, text: string): JsonNode | undefined;
}

function otherNode(value: string, start: number, text: string): JsonNode {
  const [first, end] = [value[0], start + value.length];
  if (first === '[' || first === '{' || first === '"') return parseValueAt(text, start);
  const type = first === 'n' ? 'null' : first === 't' || first === 'f' ? 'boolean' : 'number';
  return new JsonNode(type, start, end, value);
}

/** Makes the parts from left to right, which is how their groups are numbered. */
class PartMaker {
  private groups = 0;

  constructor(private readonly space: string) {}

  /** Any of its members may be missing. */
  object(shape: Shape): Part {
    const { space } = this;
    const allKeys = [...shape.keys()];
    const members = allKeys.map((key) => ({
      key,
      label: `${JSON.stringify(key)}:${space}`,
      value: this.value(shape.get(key)!),
    }));
    const patterns = members.map(
      ({ label, value }) => `(?:${literally(label)}${value.pattern}(?:,${space}(?=")|(?=\\})))?`,
    );
    return {
      pattern: `\\{${patterns.join('')}\\}`,
      read(groups, start, text) {
        const children: JsonNode[] = [];
        let fewerKeys: string[] | undefined;
        let [next, end] = [start + 1, start + 1];
        for (const { key, label, value } of members) {
          const child = value.read(groups, next + label.length, text);
          if (child) {
            children.push(child);
            fewerKeys?.push(key);
            end = child.end;
            next = end + 1 + space.length;
          } else fewerKeys ??= allKeys.slice(0, children.length);
        }
        return new JsonNode('object', start, end + 1, '', children, fewerKeys ?? allKeys);
      },
    };
  }

  private value(shape: Shape): Part {
    const [plain, other] = [++this.groups, ++this.groups];
    const opening = shape.size > 0 ? ++this.groups : undefined;
    const object = opening && this.object(shape);
    return {
      pattern: object
        ? `(?:"(${PLAIN_TEXT})"|(?!\\{)(${OTHER_VALUE})|()${object.pattern})`
        : `(?:"(${PLAIN_TEXT})"|(${OTHER_VALUE}))`,
      read(groups, start, text) {
        const string = groups[plain];
        if (string !== undefined)
          return new JsonNode('string', start, start + string.length + 2, string);
        if (groups[other] !== undefined) return otherNode(groups[other], start, text);
        return object && groups[opening] === '' ? object.read(groups, start, text) : undefined;
      },
    };
  }
}

/**
 * Gives an object's tree, or undefined if it has another shape. It may throw a `JsonFault`.
 * @param space What follows each comma and colon.
 */
export function shapeReader(shape: Shape, space: string): (text: string) => JsonNode | undefined {
  const { pattern, read } = new PartMaker(space).object(shape);
  const expression = new RegExp(`^${pattern}$`);
  return (text) => {
    const groups = expression.exec(text);
    return groups ? read(groups, 0, text) : undefined;
  };
}

// Reads an object of a known shape with one regular expression. No text matches any part of it in two
// ways, so it also fails quickly.
import { literalPattern } from '@headrace/base';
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

type Groups = readonly (string | undefined)[];

/** A key, and the groups of the expression that catch its value. Group 0 stands for none. */
interface Member {
  key: string;
  /** From the start of the key to that of its value. */
  labelLength: number;
  plainText: number;
  other: number;
  /** It catches nothing, where an object opens. */
  opening: number;
  object: ObjectPattern | undefined;
}

function otherNode(value: string, start: number, text: string): JsonNode {
  const [first, end] = [value[0], start + value.length];
  if (first === '[' || first === '{' || first === '"') return parseValueAt(text, start);
  const type = first === 'n' ? 'null' : first === 't' || first === 'f' ? 'boolean' : 'number';
  return new JsonNode(type, start, end, value);
}

/** One object in the expression. Any of its members may be missing. */
class ObjectPattern {
  readonly pattern: string;
  private readonly keys: string[];
  private readonly members: Member[] = [];

  /** @param nextGroup Numbers the groups, which it is asked for from left to right. */
  constructor(
    shape: Shape,
    private readonly space: string,
    nextGroup: () => number,
  ) {
    this.keys = [...shape.members.keys()];
    let pattern = '';
    for (const [key, inner] of shape.members) {
      const label = `${JSON.stringify(key)}:${space}`;
      const [plainText, other, opening] = [
        inner.hasPlainText,
        inner.hasOther,
        inner.members.size,
      ].map((isSeen) => (isSeen ? nextGroup() : 0)) as [number, number, number];
      const object = opening ? new ObjectPattern(inner, space, nextGroup) : undefined;
      const choices = [
        plainText && `"(${PLAIN_TEXT})"`,
        other && `${object ? '(?!\\{)' : ''}(${OTHER_VALUE})`,
        object && `()${object.pattern}`,
      ];
      pattern += `(?:${literalPattern(label)}(?:${choices.filter(Boolean).join('|')})(?:,${space}(?=")|(?=\\})))?`;
      this.members.push({ key, labelLength: label.length, plainText, other, opening, object });
    }
    this.pattern = `\\{${pattern}\\}`;
  }

  read(groups: Groups, start: number, text: string): JsonNode {
    const { members } = this;
    const children = new Array<JsonNode>(members.length);
    let fewerKeys: string[] | undefined;
    let count = 0;
    let next = start + 1;
    let end = next;
    for (let index = 0; index < members.length; index++) {
      const member = members[index]!;
      const child = valueOf(member, groups, next + member.labelLength, text);
      if (child) {
        children[count++] = child;
        fewerKeys?.push(member.key);
        end = child.end;
        next = end + 1 + this.space.length;
      } else fewerKeys ??= this.keys.slice(0, count);
    }
    const present = fewerKeys ? children.slice(0, count) : children;
    return new JsonNode('object', start, end + 1, '', present, fewerKeys ?? this.keys);
  }
}

function valueOf(
  member: Member,
  groups: Groups,
  start: number,
  text: string,
): JsonNode | undefined {
  const plainText = member.plainText ? groups[member.plainText] : undefined;
  if (plainText !== undefined)
    return new JsonNode('string', start, start + plainText.length + 2, plainText);
  const other = member.other ? groups[member.other] : undefined;
  if (other !== undefined) return otherNode(other, start, text);
  return groups[member.opening] === '' ? member.object!.read(groups, start, text) : undefined;
}

export class ShapeReader {
  private readonly object: ObjectPattern;
  private readonly expression: RegExp;

  /** @param space What follows each comma and colon. */
  constructor(shape: Shape, space: string) {
    let groupCount = 0;
    this.object = new ObjectPattern(shape, space, () => ++groupCount);
    this.expression = new RegExp(`^${this.object.pattern}$`);
  }

  /** An object's tree, or undefined if it has another shape. It may throw a `JsonFault`. */
  read(text: string): JsonNode | undefined {
    const groups = this.expression.exec(text);
    return groups ? this.object.read(groups, 0, text) : undefined;
  }
}

// Why there is no JSON library here: JSON.parse rounds long numbers and settles repeated keys in
// silence, and the parsers that do neither are several times as slow.

/** BigQuery's limit for a JSON value. */
export const MAX_DEPTH = 500;

/** A value, and where its text stands, so that a number can be read from its digits. */
export class JsonNode {
  constructor(
    readonly type: 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null',
    readonly start: number,
    readonly end: number,
    /** What a string says, or how any other single value is written. */
    readonly value: string,
    readonly children?: JsonNode[],
    /** For an object, one for each child. */
    readonly keys?: string[],
  ) {}
}

/** Where text stops being JSON that a warehouse loads. */
export class JsonFault {
  /** @param expected Completes "expected ...". */
  constructor(
    readonly at: number,
    readonly expected: string,
    readonly isTooDeep = false,
  ) {}
}

const [QUOTE, COMMA, COLON, BACKSLASH] = [34, 44, 58, 92];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];
export const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\d.])/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const WORDS = ['null', 'true', 'false'];

class Parser {
  constructor(
    private readonly text: string,
    public at = 0,
  ) {}

  /** Passes over white space, and gives the character after it, or -1 at the end. */
  peek(): number {
    const { text } = this;
    for (; this.at < text.length; this.at++) {
      const code = text.charCodeAt(this.at);
      if (code > 32 || (code !== 32 && code !== 10 && code !== 13 && code !== 9)) return code;
    }
    return -1;
  }

  value(depth: number): JsonNode {
    const code = this.peek();
    const { text, at: start } = this;
    if (code === QUOTE) {
      const value = this.string();
      return new JsonNode('string', start, this.at, value);
    }
    if (code === OPEN_OBJECT) return this.members(depth, CLOSE_OBJECT, []);
    if (code === OPEN_ARRAY) return this.members(depth, CLOSE_ARRAY, undefined);

    NUMBER.lastIndex = start;
    if (code < COLON && NUMBER.test(text)) {
      this.at = NUMBER.lastIndex;
      return new JsonNode('number', start, this.at, text.slice(start, this.at));
    }
    const word = WORDS[code === 110 ? 0 : code === 116 ? 1 : 2]!;
    if (!text.startsWith(word, start)) {
      throw new JsonFault(
        start,
        'a value: text in double quotes, a plain number, true, false, null, an object or an array',
      );
    }
    this.at += word.length;
    return new JsonNode(word === 'null' ? word : 'boolean', start, this.at, word);
  }

  private members(depth: number, close: number, keys: string[] | undefined): JsonNode {
    if (depth === 0) throw new JsonFault(this.at, `JSON nested at most ${MAX_DEPTH} deep`, true);
    const start = this.at++;
    const children: JsonNode[] = [];
    for (let code = this.peek(); code !== close; code = this.peek()) {
      if (children.length > 0) this.pass(COMMA, keys ? 'a comma or }' : 'a comma or ]');
      if (keys) {
        if (this.peek() !== QUOTE) throw new JsonFault(this.at, 'a key in double quotes');
        keys.push(this.string());
        this.pass(COLON, 'a colon');
      }
      children.push(this.value(depth - 1));
    }
    return new JsonNode(keys ? 'object' : 'array', start, ++this.at, '', children, keys);
  }

  private pass(code: number, expected: string): void {
    if (this.peek() !== code) throw new JsonFault(this.at, expected);
    this.at++;
  }

  private string(): string {
    const { text, at: start } = this;
    let hasEscapes = false;
    for (let at = start + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) {
        this.at = at + 1;
        if (!hasEscapes) return text.slice(start + 1, at);
        const value = JSON.parse(text.slice(start, at + 1)) as string;
        if (value.isWellFormed()) return value;
        throw new JsonFault(start, 'text with both halves of each surrogate pair');
      }
      if (code < 32)
        throw new JsonFault(at, 'a closing quote, or an escape such as \\n or \\t in its place');
      if (code !== BACKSLASH) continue;
      ESCAPE.lastIndex = at;
      if (!ESCAPE.test(text)) throw new JsonFault(at, 'an escape such as \\n, \\u00e9 or \\\\');
      hasEscapes = true;
      at++;
    }
    throw new JsonFault(text.length, 'a closing quote');
  }
}

export function parseTree(text: string, maxDepth = MAX_DEPTH): JsonNode | JsonFault {
  const parser = new Parser(text);
  try {
    const tree = parser.value(maxDepth);
    return parser.peek() < 0 ? tree : new JsonFault(parser.at, 'nothing more');
  } catch (fault) {
    if (fault instanceof JsonFault) return fault;
    throw fault;
  }
}

/** The value that starts at a place in the text, whatever follows it. It throws its `JsonFault`. */
export const parseValueAt = (text: string, start: number): JsonNode =>
  new Parser(text, start).value(MAX_DEPTH);

/** A key that some object in the tree has twice. */
export function repeatedKey({ keys, children = [] }: JsonNode): string | undefined {
  const seen = new Set<string>();
  for (const key of keys ?? []) if (seen.size === seen.add(key).size) return key;
  for (const child of children) {
    const key = child.children && repeatedKey(child);
    if (key !== undefined) return key;
  }
  return undefined;
}

import { isUserError } from '@headrace/base';
import { type Node, parse, parseTree } from 'jsonc-parser';
import { type Finding, finding, type JsonPath } from '../model/findings';
import { findSyntaxFaults, parseIfFaultless, type SyntaxFault } from './json-syntax';
import { SourceText } from './source-text';
import { quotePlaceholders } from './template-text';

export const MAX_FILE_MB = 20;

/** A file to read, on disk or in a git commit. */
export interface SourceFile {
  /** The path to show to the user. */
  path: string;
  /** The decoded text. Throws a UserError when the file is too large or not text. */
  read(): string;
}

const isJson = (faults: readonly SyntaxFault[]): boolean =>
  faults.every(({ rule }) => rule === 'repeated-key');

/** A file parsed as JSON, which knows where each of its values stands. */
export class JsonText {
  readonly path: string;
  readonly source: SourceText = new SourceText('');
  readonly findings: Finding[];
  /** Undefined when the file is not JSON; the findings then say why. */
  readonly value: unknown;
  // Built only when something is reported, which is rare.
  private tree: Node | undefined;
  private readonly properties = new Map<Node, Map<unknown, Node>>();

  /** @param mayBeTemplate Whether Terraform's `${…}` may stand where JSON has a value. */
  constructor(file: SourceFile, mayBeTemplate = false) {
    this.path = file.path;
    let text: string;
    try {
      text = file.read();
    } catch (error) {
      if (!isUserError(error)) throw error;
      this.findings = [finding('unreadable-file', file.path, error.message)];
      return;
    }
    this.value = parseIfFaultless(text);
    let faults = this.value === undefined ? findSyntaxFaults(text) : [];
    if (mayBeTemplate && !isJson(faults) && text.includes('${')) {
      text = quotePlaceholders(text);
      faults = findSyntaxFaults(text);
    }
    this.source = new SourceText(text);
    this.findings = faults.map(({ rule, offset, message }) =>
      finding(rule, file.path, message, this.source.placeOf(offset)),
    );
    if (isJson(faults)) this.value ??= JSON.parse(text);
  }

  /** The value, or as much of it as can be made out around stray commas, comments and the like. */
  salvage(): unknown {
    if (this.value !== undefined) return this.value;
    try {
      const text = this.source.text.replace(/^(?:<{7}|={7}|>{7}|\|{7}).*/gm, '');
      const json = JSON.stringify(parse(text)) ?? '';
      return isJson(findSyntaxFaults(json)) ? JSON.parse(json) : undefined;
    } catch (error) {
      // Nested beyond the stack.
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  /** The place of the value at `path`, or else of its nearest parent. */
  placeOf(path: JsonPath, on?: 'key'): ReturnType<SourceText['placeOf']> {
    return this.source.placeOf(this.offsetOf(path, on));
  }

  /** The number at `path` as it was typed, with the digits that JSON.parse rounds away. */
  numberAt(path: JsonPath): string | undefined {
    if (this.value === undefined) return undefined;
    return /^-?\d[\d.eE+-]*/.exec(this.source.text.slice(this.offsetOf(path)))?.[0];
  }

  private offsetOf(path: JsonPath, on?: 'key'): number {
    if (this.value === undefined || path.length === 0)
      return Math.max(0, this.source.text.search(/\S/));
    let node = (this.tree ??= parseTree(this.source.text)!);
    for (const step of path) {
      const child = node.type === 'array' ? node.children![Number(step)] : this.valueOf(node, step);
      if (!child) return node.offset;
      node = child;
    }
    return on === 'key' ? node.parent!.offset : node.offset;
  }

  private valueOf(node: Node, key: string | number): Node | undefined {
    if (!this.properties.has(node)) {
      const pairs = (node.children ?? []).map(({ children }) => children!);
      this.properties.set(node, new Map(pairs.map(([name, value]) => [name!.value, value!])));
    }
    return this.properties.get(node)!.get(String(key));
  }
}

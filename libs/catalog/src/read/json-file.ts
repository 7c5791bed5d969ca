import { CHECK_RULES, type CheckRule } from '../model/check-rules';
import {
  type Finding,
  finding,
  type JsonPath,
  type Position,
  type Report,
} from '../model/findings';
import { JsonText, type SourceFile } from './json-text';

/** As many as a table can have columns. Warnings never crowd out an error. */
const MAX_FINDINGS = 10_000;

/** What to take of a file, where that is not simply its value and its faults of syntax. */
interface Part {
  at?: JsonPath;
  value?: unknown;
  findings?: readonly Finding[];
}

/** A JSON file, or one part of it, that collects findings. */
export class JsonFile {
  readonly path: string;
  readonly findings: Finding[];
  /** The values that errors were reported on. */
  readonly faults: { rule: CheckRule; path: JsonPath }[] = [];
  /** Undefined when the file is not JSON; the findings then say why. */
  readonly value: unknown;
  /** Nothing is reported on a value for which this holds. */
  isExcused?: (path: JsonPath) => boolean;
  private readonly json: JsonText;
  private readonly at: JsonPath;

  constructor(file: SourceFile | JsonText, { at = [], value, findings }: Part = {}) {
    this.json = file instanceof JsonText ? file : new JsonText(file);
    this.path = file.path;
    this.at = at;
    this.value = value ?? this.json.value;
    this.findings = [...(findings ?? this.json.findings)];
  }

  readonly report: Report = (rule, path, message, on) => {
    if (this.isExcused?.(path)) return;
    const isFault = CHECK_RULES[rule].severity === 'error';
    const earlier = isFault ? this.faults.push({ rule, path }) - 1 : this.findings.length;
    if (earlier >= MAX_FINDINGS) return;
    const place = this.json.placeOf([...this.at, ...path], on);
    this.findings.push(finding(rule, this.path, message, place));
  };

  numberAt(path: JsonPath): string | undefined {
    return this.json.numberAt([...this.at, ...path]);
  }

  /** The line of the value at `path`, or else of its nearest parent. */
  lineOf(path: JsonPath): number {
    return this.positionOf(path).line;
  }

  positionOf(path: JsonPath): Position {
    const { line, column } = this.json.placeOf([...this.at, ...path]);
    return { line, column };
  }
}

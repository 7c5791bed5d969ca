import { existsSync, readFileSync } from 'node:fs';
import { SourceMap, type SourceMapping } from 'node:module';
import { isAbsolute, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { remembering } from './remembering';

const FRAME = /^\s+at (?:async )?(?:.*? \()?(.+?):(\d+):(\d+)\)?$/gm;
const NOT_THE_AUTHORS =
  /^(node:|eval at )|(^|\/)(node_modules|apps\/cli)\/|(^|\/)libs\/(base|catalog|io|formats|runtime|transforms)\/src\/(?!.*\.test\.ts$)/;

// Read only after a failure: Node's own support for source maps would slow every start.
const mapOf = remembering((bundle: string): SourceMap | undefined => {
  const path = `${bundle}.map`;
  return existsSync(path) ? new SourceMap(JSON.parse(readFileSync(path, 'utf8'))) : undefined;
});

function original(written: string, line: number, column: number): [file: string, line: number] {
  const path = written.startsWith('file:') ? fileURLToPath(written) : written;
  const entry: Partial<SourceMapping> = mapOf(path)?.findEntry(line - 1, column - 1) ?? {};
  return entry.originalSource ? [entry.originalSource, entry.originalLine! + 1] : [path, line];
}

/** The first place in a stack trace that is a pipeline author's own, as `file:line`. */
export function authorsLine(stack = ''): string | undefined {
  for (const [, path, line, column] of stack.matchAll(FRAME)) {
    const [file, number] = original(path!, Number(line), Number(column));
    if (NOT_THE_AUTHORS.test(file.replaceAll('\\', '/'))) continue;
    return `${isAbsolute(file) ? relative('.', file) : file}:${number}`;
  }
  return undefined;
}

import { join } from 'node:path';
import ts from 'typescript';
import { typeText } from './type-text';

function programOf(root: string, entries: string[]): ts.Program {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.base.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent({ ...config, files: entries }, ts.sys, root);
  // The DOM's library is where TypeScript itself declares AbortSignal.
  return ts.createProgram(entries, { ...options, lib: [...options.lib!, 'lib.dom.d.ts'] });
}

function declarationOf(program: ts.Program, entry: string, app: string): string | undefined {
  const checker = program.getTypeChecker();
  const exported = checker.getSymbolAtLocation(program.getSourceFile(entry)!);
  const run = exported && checker.tryGetMemberInModuleExports('run', exported);
  const [call] = run ? checker.getTypeOfSymbol(run).getCallSignatures() : [];
  if (!call?.parameters[0]) return undefined;
  return `// Generated from apps/${app}/src/main.ts.

declare global {
  // Node's types or the DOM's fill this in. With neither, this file still compiles.
  interface AbortSignal {}
}

/** The flags of \`headrace run ${app}\`, in camel case. */
export type Options = ${typeText(program, checker.getTypeOfSymbol(call.parameters[0]))};

/** The outcome of a run, as \`headrace run --json\` prints it. */
export type Report = ${typeText(program, checker.getAwaitedType(call.getReturnType())!)};

/** Runs the pipeline. It reads no \`.env\` and no \`--config\` file. */
export declare function run(options: Options): Promise<Report>;
`;
}

/** The text of a declaration file for each of `apps` that exports `run`. None imports anything. */
export function declarationsOf(root: string, apps: readonly string[]): Map<string, string> {
  const entries = apps.map((app) => join(root, 'apps', app, 'src/main.ts'));
  const program = programOf(root, entries);
  return new Map(
    apps.flatMap((app, at) => {
      const text = declarationOf(program, entries[at]!, app);
      return text ? [[app, text]] : [];
    }),
  );
}

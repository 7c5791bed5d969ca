import { join, relative } from 'node:path';

/**
 * What `tsc -p PROJECT` says of the project's own files, a line for each error. The libraries that
 * they import take most of its time, and have a check of their own.
 */
export async function typeErrors(cwd: string, project: string): Promise<string[]> {
  const { default: ts } = await import('typescript');
  const folder = join(cwd, project);
  const { config } = ts.readConfigFile(join(folder, 'tsconfig.json'), ts.sys.readFile);
  const { fileNames, options, errors } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
  const program = ts.createProgram(fileNames, options);
  const found = fileNames.flatMap((name) => {
    const file = program.getSourceFile(name);
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
  });
  return [...errors, ...program.getOptionsDiagnostics(), ...found].map(
    ({ file, messageText }) =>
      `${file ? relative(cwd, file.fileName) : project}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
  );
}

import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { workspaceRoot, writeFiles } from '@headrace/test-support';
import { scratchPipeline } from '../scratch-pipeline.test-util';

const RIGHT = [
  `a.map(({ k, n }) => ({ k, n: Number(n), d: '1.5' })).writeTo(out)`,
  `a.map((row) => (row.n ? { k: row.k } : row.d ? { k: '', d: row.d } : reject('x'))).writeTo(out)`,
  `a.map(({ k }) => ({ reason: k, message: k })).map(({ reason }) => ({ k: reason })).writeTo(out)`,
  `a.mapAsync(async ({ k }) => (k ? { k } : reject('x'))).writeTo(out)`,
  `a.flatMap(({ k }) => (k ? [{ k }, reject('x')] : reject('y'))).writeTo(out)`,
  `a.join(a, 'k').unmatched.writeTo(out)`,
  `a.join(b, { n: 'm', k: 'k' }).matched.map(({ k, m }) => ({ k, n: m })).writeTo(out)`,
  `a.join(b, ['k']).matched.union(a).groupBy('k').aggregate({ n: sum('m') }).writeTo(out)`,
  `a.groupBy('k').aggregate({ n: count('d'), d: mean('d') }).writeTo(out)`,
  `b.groupBy('k').aggregate({ x: mean('m'), y: min('m') }).map(({ k, x, y }) => ({ k: k + x.toFixed(), n: y + 1n })).writeTo(out)`,
  `a.groupBy('k').aggregate({ n: combiner({ start: () => 0, add: (t, row) => t + row.k.length, merge: (t, u) => t + u, finish: (t) => t }) }).writeTo(out)`,
  `a.writeTo(out, { write: 'append', where: { k: undefined } })`,
  `a.select('n').writeTo(out, { write: 'merge', latestBy: 'n' })`,
  `e.writeTo(listed)`,
  `r.map(({ phone }) => ({ phone })).writeTo(renamed)`,
  `e.filter(({ state, level }) => state === 'new' && level === 2n).map(({ state }) => ({ k: state })).writeTo(out)`,
  `a.map(({ n }) => ({ state: n ? ('new' as const) : ('paid' as const), level: 1 })).writeTo(listed)`,
];

const WRONG = [
  [`a.map((row) => row.kk)`, 'kk'],
  [`r.map((row) => row.fax)`, 'fax'],
  [`a.map(({ k }) => ({ phone: k, fax: k })).writeTo(renamed)`, 'the table has no such column'],
  [`a.map(async (row) => row)`, 'Promise'],
  [`a.select('m')`, '"m"'],
  [`a.map(({ k }) => ({ k, nn: 1 })).writeTo(out)`, 'the table has no such column'],
  [`a.map(({ k }) => (k ? { k } : { k, nn: 1 })).writeTo(out)`, 'the table has no such column'],
  [`a.select('n').writeTo(out)`, 'this column is missing'],
  [`a.map(({ k }) => ({ k: k || null })).writeTo(out)`, 'may be NULL'],
  [`a.map(({ k }) => ({ k, d: 0.1 })).writeTo(out)`, 'has another type'],
  [`a.writeTo(out, { where: { n: '1' } })`, "'n'"],
  [`a.select('n').writeTo(out, { write: 'append' })`, 'this column is missing'],
  [`a.writeTo(out, { write: 'merge', latestBy: 'z' })`, '"z"'],
  [`a.join(b, 'n')`, '"n"'],
  [`a.join(b, { k: 'm' })`, '"m"'],
  [`a.join(b, { k: 'k', z: 'm' })`, 'never'],
  [`a.join(a, 'k').matched.writeTo(out)`, 'both sides have this column'],
  [`a.groupBy('m')`, '"m"'],
  [`a.groupBy('k').aggregate({ x: sum('k') })`, '"k"'],
  [`a.groupBy('k').aggregate({ x: count('z') })`, '"z"'],
  [`a.groupBy('k').aggregate({ k: count() })`, 'never'],
  [`a.groupBy('k').aggregate({ x: count() }).map(({ n }) => ({ n }))`, "'n'"],
  [`b.groupBy().aggregate({ x: sum('m') }).map(({ x }) => ({ x: x + 1n }))`, 'null'],
  [
    `a.groupBy().aggregate({ x: combiner({ start: () => 0, add: (t, row: { z: number }) => t + row.z, merge: (t) => t, finish: (t) => t }) })`,
    'z',
  ],
  [`a.filter(({ d }) => d! > 1)`, "'>'"],
  [`e.filter(({ state }) => state === 'lost')`, 'no overlap'],
  [`e.filter(({ level }) => level === 3n)`, 'no overlap'],
  [`a.map(() => ({ state: 'lost' as const })).writeTo(listed)`, 'has another type'],
  [`a.map(({ k }) => ({ state: k })).writeTo(listed)`, 'has another type'],
];

/** Reading every package's types takes seconds. Rows use only those of big.js. */
function hostWithFewPackages(settings: ts.CompilerOptions): ts.CompilerHost {
  const host = ts.createCompilerHost(settings);
  const isLeftOut = (path: string) => /node_modules\/(?!typescript\/|@types\/big\.js\/)/.test(path);
  return {
    ...host,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    fileExists: (path) => !isLeftOut(path) && host.fileExists(path),
  };
}

it('a wrong column does not compile, and the right one does', async () => {
  const shape = 'k STRING!, n INTEGER, d NUMERIC';
  const enums = [
    { name: 'state', type: 'STRING', mode: 'REQUIRED', checks: { enum: ['new', 'paid'] } },
    { name: 'level', type: 'INTEGER', checks: { enum: [1, '2'] } },
  ];
  const renamed = [{ name: 'phone', type: 'STRING', was: { name: 'fax' } }];
  const { folder } = await scratchPipeline({
    inputs: { a: shape, b: 'k STRING!, m INTEGER!', e: enums, r: renamed },
    outputs: { out: shape, listed: enums, renamed },
  });
  const statements = [...RIGHT, ...WRONG.map(([statement]) => statement)];
  const head = `import { combiner, count, mean, min, pipeline, reject, sum } from '@headrace/transforms'; import { generated } from './schema.generated'; pipeline(generated, ({ inputs: { a, b, e, r }, outputs: { out, listed, renamed } }) => {`;
  writeFiles(folder, { 'apps/p/src/main.ts': `${head}\n${statements.join(';\n')}});` });

  const { compilerOptions } = JSON.parse(
    readFileSync(`${workspaceRoot}/tsconfig.base.json`, 'utf8'),
  );
  const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, workspaceRoot);
  const main = `${folder}/apps/p/src/main.ts`;
  const settings = { ...options, baseUrl: workspaceRoot, types: [] };
  const program = ts.createProgram([main], settings, hostWithFewPackages(settings));
  const file = program.getSourceFile(main);
  const messages = Object.fromEntries(statements.map((statement) => [statement, '']));
  for (const { start, messageText } of program.getSemanticDiagnostics(file))
    messages[statements[file.getLineAndCharacterOfPosition(start).line - 1]] +=
      ts.flattenDiagnosticMessageText(messageText, ' ');

  expect(messages).toEqual({
    ...Object.fromEntries(RIGHT.map((statement) => [statement, ''])),
    ...Object.fromEntries(
      WRONG.map(([statement, part]) => [statement, expect.stringContaining(part)]),
    ),
  });
});

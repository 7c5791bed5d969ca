import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { typeErrors, writeFiles } from '@headrace/test-support';
import { blocksOf } from './pages';
import { shell } from './shell';
import { builtWorkspaceCopy } from './workspace-copy';

const pipelineOf = (body: string) => `pipeline(generated, ({ inputs, outputs }) => {\n${body}})`;

const RUN_EACH = `
import { openWarehouse } from '@headrace/io';
import { examples } from './apps/spending/src/examples';
(async () => {
  const results = [];
  for (const { run } of examples) {
    await run({ lateOrders: 'examples/sales-orders.csv', blocked: 'blocked.txt' });
    const warehouse = openWarehouse({ kind: 'duckdb', file: '.headrace/warehouse.duckdb' });
    let text = '';
    for await (const { rows } of warehouse.query('FROM spending.results ORDER BY ALL'))
      text += rows.map((row) => row.filter((cell) => cell !== null).join('  ') + '\\n').join('');
    results.push(text);
  }
  console.log(JSON.stringify(results));
})();`;

it(
  'the examples for authors compile, run and give what they show',
  { timeout: 900_000 },
  async () => {
    const cwd = builtWorkspaceCopy();
    // Whoever has followed the page has these already.
    await shell(cwd, 'rm -rf apps/spending schemas/*/spending*');
    const blocks = blocksOf('writing-pipelines.md');
    const shownAfter = (block) => blocks[blocks.indexOf(block) + 1].text;

    let output = '';
    for (const { language, title, text } of blocks) {
      if (title?.includes('/')) writeFiles(cwd, { [title]: text });
      if (language === 'sh') output = await shell(cwd, text);
    }
    expect(output).toContain(shownAfter(blocks.findLast(({ language }) => language === 'sh')));

    const bodies = blocks.filter(({ language, title }) => language === 'ts' && !title);
    const source = readFileSync(`${cwd}/apps/spending/src/pipeline.ts`, 'utf8');
    const failureOf = (body: string) => {
      writeFiles(cwd, {
        'apps/spending/src/pipeline.ts': `${source.slice(0, source.indexOf('pipeline(generated'))}${pipelineOf(body)};`,
      });
      return shell(cwd, 'npx headrace run spending 2>&1 | grep -v ^Rebuilding || true');
    };
    const failures = blocks.filter(({ text }) => text.startsWith('error: '));
    expect([
      await failureOf(
        'inputs.orders\n.map(({ customer_id, amount }) => ({ customer_id, spent: amount?.div(3) })).writeTo(outputs.results);',
      ),
      await failureOf(
        'inputs.orders\n.map(({ customer_id, amount }) => {\nreturn { customer_id, spent: amount!.abs() };\n}).writeTo(outputs.results);',
      ),
    ]).toEqual(failures.map(({ text }) => text));

    expect(await failureOf(`});\nthrow new Error('top');\n(() => {`)).toMatch(
      /^error: Loading the pipeline spending failed: Error: top\n {2}Thrown at apps\/spending\/src\/pipeline.ts:6\n$/,
    );
    const stray = `inputs.orders.mapAsync(() => new Promise(() => setTimeout(() => JSON.parse(''))))`;
    expect(await failureOf(`${stray}.writeTo(outputs.results);`)).toMatch(
      /^error: Work that no step waited for failed: SyntaxError.*\n {2}Thrown at apps\/spending\/src\/pipeline.ts:5\n$/,
    );
    await failureOf(
      'inputs.orders.map(({ customer_id }) => (console.log(1), { customer_id })).writeTo(outputs.results);',
    );
    expect(JSON.parse(await shell(cwd, 'npx headrace run spending --json')).input_records).toBe(8);

    const file = JSON.parse(readFileSync(`${cwd}/schemas/pipelines/spending.json`, 'utf8'));
    Object.assign(
      file.parameters,
      JSON.parse(blocks.find(({ title }) => title === 'parameters').text),
    );
    writeFiles(cwd, {
      'schemas/pipelines/spending.json': file,
      'apps/spending/src/pipeline.ts': source,
      'apps/spending/src/examples.ts': `
      import { combiner, count, max, mean, pipeline, reject, sum } from '@headrace/transforms';
      import { generated } from './schema.generated';
      export const examples = [${bodies.map(({ text }) => pipelineOf(text)).join(',\n')}];`,
      'blocked.txt': 'c-100\nc-101\n',
      'run-each.ts': RUN_EACH,
    });
    await shell(cwd, 'npx headrace schema types');
    expect(await typeErrors(cwd, 'apps/spending')).toEqual([]);
    expect(bodies.length).toBeGreaterThan(8);
    expect(JSON.parse(await shell(cwd, 'npx tsx run-each.ts'))).toEqual(bodies.map(shownAfter));

    expect(await shell(cwd, blocksOf('daily-revenue.md')[0].text)).toMatch(
      /c-100 +Weir Mill Bakery +2026-01-30 +2 +20\n[^]*\(5 rows\)/,
    );
  },
);

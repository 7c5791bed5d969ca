import { expect, it } from 'vitest';
import { CHECK_RULES, DIFF_RULES } from '@headrace/catalog';

const table = (rows: string[][]) => rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n');

it('docs/rules.md is generated from the rule tables', async () => {
  const checks = Object.entries(CHECK_RULES).map(([rule, { severity, summary }]) => [
    `\`${rule}\``,
    severity,
    summary,
  ]);
  const changes = Object.entries(DIFF_RULES).map(
    ([rule, { effect, summary, atApply = '', instead = '' }]) => [
      `\`${rule}\``,
      effect,
      summary,
      atApply,
      instead,
    ],
  );
  await expect(`# Rule reference

Generated from the rule tables in \`libs/catalog\` by \`npm run docs\`.

## schema check

${table([['Rule', 'Severity', 'Finds'], ['---', '---', '---'], ...checks])}

## schema diff

${table([['Rule', 'Effect', 'Change', 'At apply', 'Safe way'], ['---', '---', '---', '---', '---'], ...changes])}
`).toMatchFileSnapshot('../../../docs/rules.md');
});

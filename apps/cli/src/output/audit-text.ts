import { count, figure, listOf, printable, quote, shorten } from '@headrace/base';
import type { AuditReport } from '@headrace/io';
import { tableLines } from './table-lines';

type Failure = AuditReport['failures'][0];

const CELL_LENGTH = 60;

function faultOf({ rule, column, expected }: Failure): string {
  if (rule === 'primaryKey') return `the key (${column}) is repeated or NULL`;
  if (rule === 'foreignKey') return `(${column}) is not in ${String(expected)}`;
  if (rule === 'pattern') return `${column} does not match ${String(expected)}`;
  if (Array.isArray(expected)) return `${column} is not ${listOf(expected.map(quote), 'or', 10)}`;
  return `${column} is not at ${rule === 'minimum' ? 'least' : 'most'} ${String(expected)}`;
}

async function failureLines(failure: Failure): Promise<string[]> {
  const { rule, rows, samples } = failure;
  const cells = samples.map((sample) =>
    Object.values(sample).map((text) => text && shorten(text, CELL_LENGTH)),
  );
  const lines = await tableLines([Object.keys(samples[0]!), ...cells]);
  if (rows > samples.length) lines.push(`and ${figure(rows - samples.length)} more`);
  return [
    `  FAILED  ${rule}: in ${count(rows, 'row')}, ${faultOf(failure)}`,
    ...lines.map((line) => `            ${line}`),
  ];
}

function verdict({ failures, checked, unchecked }: AuditReport): string {
  const rules = checked.reduce((sum, table) => sum + table.rules.length, 0);
  const broken = failures.length ? `${failures.length} failed` : 'none failed';
  const rest = unchecked.length ? ` Not checked: ${unchecked.length}, as shown above.` : '';
  if (rules === 0) return 'Nothing was checked.';
  return `Checked ${count(rules, 'rule')} in ${count(checked.length, 'table')}: ${broken}.${rest}`;
}

export async function auditText(report: AuditReport): Promise<string> {
  const { failures, checked, unchecked } = report;
  const lines: string[] = [];
  for (const id of new Set([...checked, ...unchecked].map(({ table }) => table))) {
    const isOwn = ({ table }: { table: string }): boolean => table === id;
    const read = checked.find(isOwn);
    lines.push(read ? `${id}: ${count(read.rows, 'row')}` : id);
    for (const { rule, column, expected } of read?.rules ?? []) {
      const failure = failures.find(
        (one) =>
          isOwn(one) && one.rule === rule && one.column === column && one.expected === expected,
      );
      lines.push(...(failure ? await failureLines(failure) : [`  ok      ${rule} of ${column}`]));
    }
    for (const { rule, column, reason, error } of unchecked.filter(isOwn)) {
      const what = rule ? `${rule} of ${column} was not checked` : 'Not checked';
      lines.push(`  ${error ? 'ERROR' : 'note '}   ${what}. ${reason.replace(/\s*\n\s*/g, ' ')}`);
    }
    lines.push('');
  }
  return [...lines, verdict(report)].map(printable).join('\n');
}

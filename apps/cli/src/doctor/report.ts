import { count, listOf, printable } from '@headrace/base';
import { grouped } from '../grouped';
import { type Check, isHealthy, type Section, type Status } from './check';

const LOOKS: Record<Status, [mark: string, tally: (amount: number) => string]> = {
  passed: ['✓', (amount) => `${count(amount, 'check')} passed`],
  failed: ['✗', (amount) => `${amount} failed`],
  unchecked: ['?', (amount) => `${amount} could not be made`],
  warning: ['!', (amount) => count(amount, 'warning')],
  absent: ['-', (amount) => `${count(amount, 'optional tool')} not installed`],
};
const NAMES_SHOWN = 4;
const FAULTS_SHOWN = 10;

/** One line for checks with one outcome, and below it each different way to mend them. */
function finding(checks: Check[]): string[] {
  const { status, message } = checks[0]!;
  const subjects = [...new Set(checks.map(({ subject }) => subject))];
  const fixes = new Set(
    checks.flatMap(({ advice, command }) => [advice, command && `$ ${command}`]).filter(Boolean),
  );
  return [
    `  ${LOOKS[status][0]} ${listOf(subjects, 'and', subjects.length === NAMES_SHOWN + 1 ? Infinity : NAMES_SHOWN)}: ${status === 'unchecked' ? 'Not checked. ' : ''}${message}`,
    ...[...fixes].map((fix) => `      ${fix}`),
  ];
}

function section({ title, checks }: Section): string[] {
  const findings = [...grouped(checks, ({ status, message }) => `${status} ${message}`).values()];
  const passes = findings.filter(([check]) => check!.status === 'passed');
  const faults = findings.filter(([check]) => check!.status !== 'passed');
  const hidden = faults.slice(FAULTS_SHOWN);
  const lines = [...passes, ...faults.slice(0, FAULTS_SHOWN)].flatMap(finding);
  if (hidden.length)
    lines.push(`  … and ${hidden.flat().length} more that did not pass. --format json lists all.`);
  return lines.length ? ['', title, ...lines] : [];
}

function asText(heading: string, sections: Section[]): string {
  const checks = sections.flatMap((each) => each.checks);
  const tally = Object.entries(LOOKS).flatMap(([status, [, words]]) => {
    const amount = checks.filter((check) => check.status === status).length;
    return amount || status === 'passed' ? words(amount) : [];
  });
  return [heading, ...sections.flatMap(section), '', `${tally.join(', ')}.`]
    .map(printable)
    .join('\n');
}

function asJson(_heading: string, sections: Section[]): string {
  const checks = sections.flatMap(({ title, checks }) =>
    checks.map((check) => ({ section: title, ...check })),
  );
  return JSON.stringify({ ok: isHealthy(sections), checks }, null, 2);
}

export const DOCTOR_FORMATS = { text: asText, json: asJson };

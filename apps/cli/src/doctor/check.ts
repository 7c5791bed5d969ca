import { messageOf } from '@headrace/base';
import { shellWord } from '../output/shell-word';

/** `unchecked`: it could not be found out. `absent`: an optional tool is not installed. */
export type Status = 'passed' | 'warning' | 'absent' | 'unchecked' | 'failed';

export interface Fix {
  /** What to do or know first, where the command is not all. */
  advice?: string;
  command?: string;
}

export interface Check extends Fix {
  subject: string;
  status: Status;
  /** Does not name the subject, so that checks with one cause can be shown as one. */
  message: string;
}

export interface Section {
  title: string;
  checks: Check[];
}

const withStatus =
  (status: Status) =>
  (subject: string, message: string, fix?: Fix): Check => ({ subject, status, message, ...fix });

export const passed = withStatus('passed');
export const warning = withStatus('warning');
export const absent = withStatus('absent');
export const unchecked = withStatus('unchecked');
export const failed: (subject: string, message: string, fix: Fix) => Check = withStatus('failed');

/** One check's exception must not lose the report. */
export const crashed = (subject: string, error: unknown): Check =>
  unchecked(subject, `The answer could not be read: ${messageOf(error)}`);

/** A template for commands to paste, in which each value is quoted as one word. */
export const shell = (parts: TemplateStringsArray, ...values: string[]): string =>
  String.raw(parts, ...values.map(shellWord));

/** A check that could not be made is no pass. */
export const isHealthy = (sections: Section[]): boolean =>
  sections.every(({ checks }) =>
    checks.every(({ status }) => status !== 'failed' && status !== 'unchecked'),
  );

// The steps of the workflows in .github/. Their input comes as variables, never through a shell line.
import { appendFileSync } from 'node:fs';
import { listOf, runMain, UsageError } from '@headrace/base';
import {
  Catalog,
  compareWithBase,
  DIFF_FORMATS,
  isBlocking,
  readEnvironment,
  readEnvironments,
  whyAbsent,
} from '@headrace/catalog';
import { judgeComparison } from '@headrace/views';
import { postComment } from './comment';
import { deliver, knownBase } from './deliver';
import { recordOf } from './deploy-record';
import { mustRun, nx } from './nx';
import { signIn } from './sign-in';
import { systemTest } from './system-test';

function variable(name: string): string {
  const value = process.env[name];
  if (value) return value;
  throw new UsageError(`${name} is not set. This program runs in the workflows of .github/.`);
}

function say(message: string): void {
  console.log(message);
  appendFileSync(variable('GITHUB_STEP_SUMMARY'), `${message}\n\n`);
}

function whyAbsentHere(project: string): string | undefined {
  const pipeline = new Catalog().findPipeline(project);
  return pipeline && whyAbsent(pipeline, variable('ENVIRONMENT'));
}

const STEPS: Record<string, () => unknown> = {
  async 'schema-diff'() {
    const changes = await judgeComparison(compareWithBase(variable('BASE'), []));
    console.log(DIFF_FORMATS.github(changes));
    const pullRequest = {
      repositoryUrl: `${variable('GITHUB_API_URL')}/repos/${variable('GITHUB_REPOSITORY')}`,
      number: Number(variable('PULL_REQUEST')),
      token: variable('GITHUB_TOKEN'),
    };
    const summary = await postComment(
      pullRequest,
      DIFF_FORMATS.markdown(changes),
      changes.length > 0,
    );
    if (summary) appendFileSync(variable('GITHUB_STEP_SUMMARY'), summary);
    if (changes.some(isBlocking)) process.exitCode = 1;
  },

  'sign-in'() {
    const environment = readEnvironments().find(({ name }) => name === variable('ENVIRONMENT'));
    const result = signIn(
      environment,
      variable('IDENTITY'),
      Boolean(process.env['ACTIONS_ID_TOKEN_REQUEST_URL']),
      process.env['GITHUB_ACTOR'],
    );
    if ('skipped' in result)
      return say(
        `Skipped ${variable('IDENTITY') === 'github-test' ? 'the system test' : `the job ${variable('GITHUB_JOB')}`}: ${result.skipped}`,
      );
    for (const [key, value] of Object.entries(result))
      appendFileSync(variable('GITHUB_OUTPUT'), `${key}=${value}\n`);
  },

  async plan() {
    const environment = readEnvironment(variable('ENVIRONMENT'));
    // The plan holds every change that is not deployed yet, so their approvals count too.
    const base = knownBase('.', await recordOf(environment).read()) ?? variable('BASE');
    nx.run('infra', 'plan', { HEADRACE_ENV: environment.name, HEADRACE_BASE: base });
  },

  'system-test'() {
    const environment = readEnvironment(variable('ENVIRONMENT'));
    return systemTest({
      cwd: '.',
      records: recordOf(environment, 'tested'),
      nx,
      say,
      whyAbsent: whyAbsentHere,
      test: (pipelines) =>
        mustRun(['npm', 'run', 'test:system', '--', '--env', environment.name, ...pipelines]),
    });
  },

  deploy() {
    const environment = readEnvironment(variable('ENVIRONMENT'));
    const approvalsBase = process.env['APPROVALS_BASE'] || undefined;
    return deliver({
      cwd: '.',
      environment: environment.name,
      records: recordOf(environment),
      nx,
      say,
      whyAbsent: whyAbsentHere,
      approvalsBase,
      isRerun: variable('GITHUB_RUN_ATTEMPT') !== '1',
    });
  },
};

runMain(() => {
  const step = STEPS[process.argv[2] ?? ''];
  if (!step) throw new UsageError(`Name a step: ${listOf(Object.keys(STEPS), 'or')}.`);
  return step();
});

// Each pipeline on two good rows and a bad one, from a bucket into BigQuery. The rows, and what they
// should become, are in its system-test.json.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  Catalog,
  providerFields,
  readEnvironment,
  refusePlaceholders,
  serviceAccountEmail,
} from '@headrace/catalog';
import { headrace, lacks, queryRows, workspaceRoot as cwd } from '@headrace/test-support';
import { startEmulators } from './support/emulators';
import { sandbox } from './support/sandbox';

const { HEADRACE_TEST_ENV: env, HEADRACE_TEST_PIPELINES: chosen } = process.env;
const pipelines = chosen
  ? chosen.split(' ')
  : readdirSync(`${cwd}/apps`).filter((name) => name !== 'cli');

describe.skipIf(!env && lacks('java', 'mvn', 'go', 'python3'))(
  env ? `the Flex Template in ${env}` : 'on Flink and the emulators',
  () => {
    let where;
    beforeAll(
      async () =>
        void (where = env ? refusePlaceholders(readEnvironment(env)) : await startEmulators()),
      1_200_000,
    );
    afterAll(() => where?.stop?.());

    /** A template that `nx template` has just built is tested in place of the published one. */
    async function runnerFlags(name: string, box) {
      if (!env) return ['--runner', 'flink'];
      const built = `${cwd}/dist/templates/${name}.json`;
      const template = existsSync(built)
        ? await box.upload('template.json', readFileSync(built))
        : 'published';
      return [
        '--runner',
        'dataflow',
        '--flex-template',
        template,
        '--service-account-email',
        serviceAccountEmail(where, 'github-test'),
      ];
    }

    it.each(pipelines)('%s', { timeout: 1_800_000 }, async (name) => {
      const text = readFileSync(`${cwd}/apps/${name}/system-test.json`, 'utf8');
      const box = await sandbox(where);
      const input = await box.upload('input.csv', JSON.parse(text).input.join('\n'));
      const { tables, columns = {} } = JSON.parse(
        text.replaceAll('{input}', input).replaceAll('{dataset}', box.dataset),
      );

      const catalog = new Catalog(`${cwd}/schemas`);
      const created = new Map<string, string>();
      for (const { name: flag, schema } of catalog
        .pipeline(name)
        .parameters.filter((parameter) => parameter.name in tables)) {
        created.set(
          flag,
          await box.createTable(
            flag.replaceAll('-', '_'),
            columns[flag] ?? providerFields(catalog.table(schema).fields),
          ),
        );
      }

      const flags = [...created].flatMap(([flag, table]) => [`--${flag}`, table]);
      const outcome = await headrace(
        [
          'run',
          name,
          '--input-csv',
          input,
          '--json',
          ...flags,
          ...box.runFlags,
          ...(await runnerFlags(name, box)),
        ],
        { cwd },
      );
      expect(outcome).toMatchObject({ status: 0, stderr: expect.any(String) });
      expect(JSON.parse(outcome.stdout)).toMatchObject({
        input_records: 3,
        correct_records: 2,
        wrong_records: 1,
      });
      for (const [flag, table] of created) {
        expect(
          await queryRows(cwd, `SELECT * FROM ${table} ORDER BY 1`, ...box.queryFlags),
        ).toEqual(tables[flag]);
      }
    });
  },
);

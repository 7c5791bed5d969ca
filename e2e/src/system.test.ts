// Each pipeline on a few good rows and one bad, from a bucket or BigQuery into BigQuery. The rows,
// and what they should become, are in its system-test.json.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  Catalog,
  providerFields,
  readEnvironment,
  refusePlaceholders,
  serviceAccountEmail,
  whyAbsent,
} from '@headrace/catalog';
import { headrace, lacks, queryRows, workspaceRoot as cwd } from '@headrace/test-support';
import { sandbox } from './support/sandbox';
import { useEmulators, useFlink } from './support/servers';

const { HEADRACE_TEST_ENV: env, HEADRACE_TEST_PIPELINES: chosen } = process.env;
const pipelines = chosen
  ? chosen.split(' ')
  : readdirSync(`${cwd}/apps`).filter((name) => name !== 'cli');

describe.skipIf(!env && lacks('java', 'mvn', 'go', 'python3'))(
  env ? `the Flex Template in ${env}` : 'on Flink and the emulators',
  () => {
    const where = env ? refusePlaceholders(readEnvironment(env)) : useEmulators();
    const onFlink = !env && useFlink();

    /** A template that `nx template` has just built is tested in place of the published one. */
    async function runnerFlags(name: string, box) {
      if (onFlink) return onFlink;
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

    it.for(pipelines)('%s', { timeout: 1_800_000 }, async (name, { skip }) => {
      const catalog = new Catalog(`${cwd}/schemas`);
      const absence = env && whyAbsent(catalog.pipeline(name), env);
      if (absence) {
        console.log(`Skipped: ${absence}`);
        skip();
      }
      const text = readFileSync(`${cwd}/apps/${name}/system-test.json`, 'utf8');
      const box = await sandbox(where);
      const input = await box.upload('input.csv', JSON.parse(text).input?.join('\n') ?? '');
      const {
        given = {},
        tables,
        columns = {},
      } = JSON.parse(text.replaceAll('{input}', input).replaceAll('{dataset}', box.dataset));

      const values = new Map<string, string>();
      const { parameters } = catalog.pipeline(name);
      for (const { name: flag, type, schema } of parameters) {
        if (type === 'csv' || type === 'json') values.set(flag, input);
        if (!(flag in tables || flag in given)) continue;
        const fields = columns[flag] ?? providerFields(catalog.table(schema).fields);
        values.set(flag, await box.createTable(flag.replaceAll('-', '_'), fields, given[flag]));
      }

      const flags = [...values].flatMap(([flag, value]) => [`--${flag}`, value]);
      const outcome = await headrace(
        ['run', name, '--json', ...flags, ...box.runFlags, ...(await runnerFlags(name, box))],
        { cwd },
      );
      expect(outcome).toMatchObject({ status: 0, stderr: expect.any(String) });
      const headers = parameters.filter(({ type }) => type === 'csv').length;
      const read =
        (JSON.parse(text).input?.length ?? 0) - headers + Object.values(given).flat().length;
      expect(JSON.parse(outcome.stdout)).toMatchObject({
        input_records: read,
        correct_records: read - 1,
        wrong_records: 1,
      });
      for (const [flag, rows] of Object.entries(tables)) {
        expect(
          await queryRows(cwd, `SELECT * FROM ${values.get(flag)} ORDER BY 1`, ...box.queryFlags),
        ).toEqual(rows);
      }
    });
  },
);

import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { fakeWarehouse, headrace, lacks, writeFiles } from '@headrace/test-support';
import { blocksOf } from './page-blocks';
import { shell, workspaceCopy } from './workspace-copy';

const schema = { fields: [{ name: 'id', type: 'STRING', mode: 'REQUIRED' }] };

it.skipIf(lacks('terraform'))(
  'the page on adopting runs as written, and prints what it shows',
  { timeout: 300_000 },
  async () => {
    const { url } = await fakeWarehouse({
      crm: {},
      'crm.accounts': { schema },
      'crm.calls': { schema, timePartitioning: { type: 'DAY' }, clustering: { fields: ['id'] } },
      'crm.active_accounts': { type: 'VIEW', view: { query: 'SELECT 1', useLegacySql: true } },
      'crm.events_20260101': { schema },
      'crm.events_20260102': { schema },
    });
    const cwd = workspaceCopy();
    // The server lives in this process, so the command must not block it.
    async function run(line) {
      if (!line.startsWith('npx headrace ')) return shell(cwd, line);
      const env = { HEADRACE_BIGQUERY_ENDPOINT: url };
      const outcome = await headrace(line.split(' ').slice(2), { cwd, env });
      expect(outcome).toMatchObject({ status: 0 });
      return outcome.stdout;
    }

    let [output, compared] = ['', 0];
    for (const { language, title, text } of blocksOf('adopting.md')) {
      const lines = text.trimEnd().split('\n');
      if (title) writeFiles(cwd, { [title]: text });
      if (language === 'sh') output = '';
      if (language === 'sh') for (const line of lines) output += await run(line);
      if (language !== 'text') continue;
      for (const line of lines) expect(output).toContain(line);
      compared++;
    }
    expect(compared).toBe(3);
    const dev = JSON.parse(readFileSync(`${cwd}/infra/cdktf.out/stacks/dev/cdk.tf.json`, 'utf8'));
    expect(dev.import).toBeUndefined();
    expect(Object.keys(dev.resource.google_bigquery_table).join()).toContain('table_crm_calls');
    expect(shell(cwd, 'npx nx show projects --affected --files schemas/imported.json')).toContain(
      'infra',
    );
  },
);

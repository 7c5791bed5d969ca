import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { headrace, lacks, publicData, scratch, writeFiles } from '@headrace/test-support';
import { catalogIn } from './support/importing';
import { useEmulators } from './support/servers';

const ALL_OF_US = publicData('all-of-us-schemas');

const OWN = {
  visits: [
    { name: 'id', type: 'integer', mode: 'required', description: 'Costs ${1} "€".' },
    { name: 'at', type: 'timestamp', mode: 'nullable' },
    { name: 'tags', type: 'RECORD', mode: 'REPEATED', fields: [{ name: 'key', type: 'STRING' }] },
  ],
  fees: [{ name: 'amount', type: 'NUMERIC', description: '' }],
};

const STORED_AS = { INT64: 'INTEGER', FLOAT64: 'FLOAT', BOOL: 'BOOLEAN' };

const meaning = (fields) =>
  fields?.map(({ name, type, mode, description, fields: members }) => ({
    name,
    type: STORED_AS[type.toUpperCase()] ?? type.toUpperCase(),
    mode: mode?.toUpperCase() ?? 'NULLABLE',
    description: description ?? '',
    fields: meaning(members),
  }));

describe.skipIf(lacks('go', 'python3'))(
  'schema import from the emulator',
  { timeout: 300_000 },
  () => {
    const emulators = useEmulators();

    async function roundTrip(datasetId, tables) {
      const post = async (path, body) => {
        const response = await fetch(
          `${emulators.bigqueryEndpoint}/bigquery/v2/projects/test${path}`,
          {
            method: 'POST',
            headers: { 'content-type': 'application/json' },
            body: JSON.stringify(body),
          },
        );
        expect(response.ok, await response.text()).toBe(true);
      };
      const reference = { projectId: 'test', datasetId };
      await post('/datasets', { datasetReference: reference, location: 'EU' });
      const cwd = scratch();
      const originals = scratch({ [`schemas/datasets/${datasetId}.json`]: { location: 'EU' } });
      for (const [tableId, fields] of Object.entries(tables)) {
        const tableReference = { ...reference, tableId };
        // Unlike BigQuery, the emulator takes types and modes only in upper case.
        const stored = { fields: meaning(fields) };
        await post(`/datasets/${datasetId}/tables`, { tableReference, schema: stored });
        writeFiles(originals, { [`schemas/tables/${datasetId}/${tableId}.json`]: fields });
      }

      const place = ['--project', 'test', '--bigquery-endpoint', emulators.bigqueryEndpoint];
      const schema = (folder, ...args) => headrace(['schema', ...args], { cwd: folder });
      expect(await schema(cwd, 'import', datasetId, ...place)).toMatchObject({ status: 0 });
      const files = catalogIn(cwd);
      for (const [name, fields] of Object.entries(tables))
        expect(meaning(files[`tables/${datasetId}/${name}.json`]), name).toEqual(meaning(fields));
      expect(await schema(cwd, 'check')).toMatchObject({ status: 0 });
      expect(await schema(cwd, 'diff', `${originals}/schemas`, 'schemas')).toMatchObject({
        stdout: 'No schema changes.\n',
      });
      expect(await schema(originals, 'import', '--check', ...place)).toMatchObject({
        status: 0,
        stdout: `Matching: 1 dataset and ${Object.keys(tables).length} tables.\n`,
      });
    }

    it('gives back the tables that were created', () => roundTrip('own', OWN));

    it.skipIf(!ALL_OF_US)('gives back the 164 tables of All of Us', async () => {
      const paths = readdirSync(ALL_OF_US, { recursive: true }).filter((path) =>
        path.endsWith('.json'),
      );
      const tables = Object.fromEntries(
        paths.map((path) => [
          basename(path, '.json'),
          JSON.parse(readFileSync(join(ALL_OF_US, path), 'utf8')),
        ]),
      );
      expect(Object.keys(tables)).toHaveLength(164);
      await roundTrip('all_of_us', tables);
    });
  },
);

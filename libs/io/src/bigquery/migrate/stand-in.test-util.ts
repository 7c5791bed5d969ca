// A BigQuery on loopback that holds tables to the rules in its references. DuckDB keeps the rows.
import { DuckDBInstance } from '@duckdb/node-api';
import { onTestFinished } from 'vitest';
import { fakeServer } from '@headrace/test-support';
import { DUCK_TYPES, duckName, forDuckDb, parse } from './statements.test-util';

const WIDER = { INTEGER: ['NUMERIC', 'BIGNUMERIC', 'FLOAT64'], NUMERIC: ['BIGNUMERIC', 'FLOAT64'] };

function refuseIf(condition, message) {
  if (condition) throw new Error(message);
}

const definition = ({ name, type }) => `${duckName(name)} ${DUCK_TYPES[type] ?? type}`;
const find = (fields, name) =>
  fields.find((each) => each.name.toLowerCase() === name.toLowerCase());

export async function standIn() {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  const duck = await instance.connect();
  onTestFinished(() => [duck, instance].forEach((each) => each.closeSync()));
  const select = async (sql) => (await duck.runAndReadAll(sql)).getRowsJson();
  const [tables, jobs] = [new Map(), new Map()];
  const touch = (table) => (table.etag = table.lastModifiedTime = String(Number(table.etag) + 1));

  function changeable(table, fields, name) {
    const field = find(fields, name);
    refuseIf(!field, `Column not found: ${name}`);
    refuseIf(table.rowAccessPolicies, 'The table has row access policies.');
    const fixed = [table.timePartitioning?.field, ...(table.clustering?.fields ?? [])];
    refuseIf(fixed.includes(field.name), `${name} is a partitioning or clustering column.`);
    return field;
  }

  async function alter(id, table, { kind, names, type, precision, scale }) {
    let fields = structuredClone(table.schema.fields);
    const actions = [];
    for (let at = 0; at < names.length; at++) {
      const field = changeable(table, fields, names[at]);
      const column = `COLUMN ${duckName(field.name)}`;
      if (kind === 'rename') {
        const name = names[++at];
        refuseIf(find(fields, name), `Column already exists: ${name}`);
        actions.push(`RENAME ${column} TO ${duckName((field.name = name))}`);
      } else if (kind === 'drop') {
        fields = fields.filter((other) => other !== field);
        refuseIf(!fields.length, 'A table needs a column.');
        actions.push(`DROP ${column}`);
      } else {
        refuseIf(!WIDER[field.type]?.includes(type), `${field.type} is not assignable to ${type}.`);
        Object.assign(field, { type: type.replace('64', ''), precision, scale });
        actions.push(`ALTER ${column} TYPE ${DUCK_TYPES[type]}`);
      }
    }
    for (const action of actions) await duck.run(`ALTER TABLE ${duckName(id)} ${action}`);
    table.schema.fields = fields;
  }

  async function update(id, table, sql) {
    const day = table.timePartitioning?.field;
    const filter = forDuckDb(sql.slice(sql.lastIndexOf(' WHERE ')));
    const from = `FROM ${duckName(id)} AS headrace_row ${filter}`;
    const [[days]] = day ? await select(`SELECT count(DISTINCT ${day}) ${from}`) : [[0]];
    refuseIf(Number(days) > 4000, 'Too many partitions modified.');
    await duck.run(forDuckDb(sql));
  }

  async function execute(sql) {
    const statement = parse(sql);
    const { kind, table: id, snapshot, end, tags } = statement;
    const table = tables.get(id);
    refuseIf(
      table.requirePartitionFilter &&
        ['select', 'update'].includes(kind) &&
        !sql.split(' WHERE ').at(-1).includes(`\`${table.timePartitioning.field}\` `),
      'Cannot query over the table without a partition filter.',
    );
    if (kind === 'select') return select(forDuckDb(sql));
    if (kind === 'snapshot') {
      if (tables.has(snapshot)) return [];
      const timePartitioning = { expirationMs: bigquery.defaultPartitionExpirationMs };
      tables.set(snapshot, {
        ...structuredClone(table),
        type: 'SNAPSHOT',
        timePartitioning,
        end,
        tags,
      });
      return select(`CREATE TABLE ${duckName(snapshot)} AS FROM ${duckName(id)}`);
    }
    await (kind === 'update' ? update(id, table, sql) : alter(id, table, statement));
    touch(table);
    return [];
  }

  async function patch(id, table, { schema = table.schema, labels }) {
    const stored = table.schema.fields;
    const shape = (fields) => fields.map(({ name, type, mode }) => [name, type, mode]).join();
    refuseIf(shape(schema.fields.slice(0, stored.length)) !== shape(stored), 'Schema mismatch.');
    for (const field of schema.fields.slice(stored.length)) {
      refuseIf(field.mode === 'REQUIRED' || field.defaultValueExpression, 'Cannot add that.');
      if (bigquery.ignoresTags) delete field.policyTags;
      await duck.run(`ALTER TABLE ${duckName(id)} ADD COLUMN ${definition(field)}`);
    }
    touch(Object.assign(table, { schema, labels: { ...table.labels, ...labels } }));
  }

  /** `around` may stop a change before it is made, or lose the answer after. */
  async function change(what, make) {
    bigquery.changes.push(what);
    return bigquery.around(make, what);
  }

  async function answer({ method, url, headers, body }) {
    const [kind, name, , last, policies] = url.pathname.split('/').slice(5).map(decodeURIComponent);
    if (kind === 'queries') {
      const { rows } = jobs.get(name);
      const fields = (rows[0] ?? []).map((_, at) => ({ name: `c${at}`, type: 'STRING' }));
      const f = (row) => ({ f: row.map((value) => ({ v: String(value) })) });
      return [200, { schema: { fields }, rows: rows.map(f) }];
    }
    if (kind === 'jobs') {
      if (method === 'GET') return jobs.has(name) ? [200, jobs.get(name)] : [404];
      const { jobReference, configuration } = body;
      if (jobs.has(jobReference.jobId)) return [409];
      const job = { jobReference, status: { state: 'DONE' }, statistics: bigquery.statistics };
      const sql = configuration.query.query;
      const make = () => execute(sql);
      job.rows = await (sql.startsWith('SELECT') ? make() : change(sql, make)).catch((error) => {
        job.status.errorResult = { reason: 'invalidQuery', message: error.message };
      });
      jobs.set(jobReference.jobId, job);
      return [200, job];
    }
    const id = `p.${name}.${last}`;
    const table = tables.get(id);
    if (!table) return [404];
    if (policies) return [200, { rowAccessPolicies: table.rowAccessPolicies }];
    if (method === 'GET') return [200, table];
    if (method !== 'PATCH' || headers['if-match'] !== table.etag) return [412];
    return change('PATCH', () => patch(id, table, body)).then(
      () => [200, table],
      ({ status = 400, message }) => [status, { error: { message } }],
    );
  }

  const { url } = await fakeServer(answer);
  const bigquery = {
    cloud: { project: 'p', bigqueryEndpoint: url },
    tables,
    changes: [],
    around: (make) => make(),
    select,
    async create(name, fields, rows, settings = {}) {
      const id = `p.d.${name}`;
      tables.set(id, { type: 'TABLE', etag: '1', schema: { fields }, ...settings });
      await duck.run(`CREATE TABLE ${duckName(id)} (${fields.map(definition)})`);
      await duck.run(`INSERT INTO ${duckName(id)} ${rows}`);
      return tables.get(id);
    },
    /** Each column's name and type, with its values as text. */
    async contents(id) {
      const rows = await select(`FROM ${duckName(id)} ORDER BY rowid`);
      const text = (value) => (value === null ? null : String(value).replace(/\.0+$/, ''));
      return Object.fromEntries(
        tables
          .get(id)
          .schema.fields.map(({ name, type }, at) => [
            `${name} ${type}`,
            rows.map((row) => text(row[at])),
          ]),
      );
    },
    snapshots: () => [...tables.keys()].filter((id) => tables.get(id).type === 'SNAPSHOT'),
  };
  return bigquery;
}

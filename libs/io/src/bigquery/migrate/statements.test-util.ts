// Reads a migration's statements by the grammar of BigQuery's DDL and DML references, and nothing else.
const NAME = '`(?:[^`\\\\\\n]|\\\\.)+`';
const TEXT = "'(?:[^'\\\\\\n]|\\\\.)*'";
const TYPE = '(NUMERIC|BIGNUMERIC|FLOAT64)(?:\\((\\d+), (\\d+)\\))?';
const PAIR = `\\(${TEXT}, ${TEXT}\\)`;

const plain = (quoted) =>
  quoted.slice(1, -1).replace(/\\(.)/g, (_, letter) => ({ n: '\n', r: '\r' })[letter] ?? letter);
const whole = (pattern, sql) => new RegExp(`^${pattern}$`).exec(sql);
const namesIn = (sql) => sql.match(new RegExp(NAME, 'g')).map(plain);
const several = (action) => `ALTER TABLE ${NAME} ${action}(?:, ${action})*`;

export function parse(sql) {
  const [table, ...names] = namesIn(sql);
  if (whole(several(`RENAME COLUMN ${NAME} TO ${NAME}`), sql))
    return { kind: 'rename', table, names };
  if (whole(several(`DROP COLUMN ${NAME}`), sql)) return { kind: 'drop', table, names };
  const [, type, precision, scale] =
    whole(`ALTER TABLE ${NAME} ALTER COLUMN ${NAME} SET DATA TYPE ${TYPE}`, sql) ?? [];
  if (type) return { kind: 'retype', table, names, type, precision, scale };
  const options = `expiration_timestamp = TIMESTAMP (${TEXT})(, tags = \\[${PAIR}(?:, ${PAIR})*\\])?`;
  const [, end, tags] =
    whole(
      `CREATE SNAPSHOT TABLE IF NOT EXISTS ${NAME} CLONE ${NAME} OPTIONS \\(${options}\\)`,
      sql,
    ) ?? [];
  if (end) return { kind: 'snapshot', table: names[0], snapshot: table, end: plain(end), tags };
  if (whole(`UPDATE ${NAME} AS \\w+ SET .+ WHERE .+`, sql)) return { kind: 'update', table };
  const from = whole(`SELECT .+? FROM (${NAME}) AS .+`, sql);
  if (from) return { kind: 'select', table: plain(from[1]) };
  throw new Error(`Syntax error: ${sql}`);
}

export const duckName = (name) => `"${name.replaceAll('"', '""')}"`;

export const DUCK_TYPES = {
  INTEGER: 'BIGINT',
  INT64: 'BIGINT',
  FLOAT: 'DOUBLE',
  FLOAT64: 'DOUBLE',
  NUMERIC: 'DECIMAL(38, 9)',
  SAFE_CAST: 'TRY_CAST',
};

/** For the types that these tests use, the two dialects differ only in their words. */
export const forDuckDb = (sql) =>
  sql.replace(new RegExp(`${NAME}|${TEXT}|DATE_TRUNC\\((\\S+), DAY\\)|\\w+`, 'g'), (word, day) => {
    if (day) return forDuckDb(day);
    if (word[0] === '`') return duckName(plain(word));
    if (word[0] === "'") return `'${plain(word).replaceAll("'", "''")}'`;
    return DUCK_TYPES[word] ?? word;
  });

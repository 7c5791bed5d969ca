import { explanationOf } from '@headrace/base';
import { type Table, tableId } from '@headrace/catalog';
import { openWarehouse } from '../warehouse/open-warehouse';
import type {
  Definition,
  QueryOptions,
  QueryValue,
  WarehouseLocation,
} from '../warehouse/warehouse';
import { auditQuery } from './audit-query';
import { bigQueryDialect } from './bigquery-dialect';
import { bindRule, type BoundRule } from './bind-rule';
import { duckDbDialect } from './duckdb-dialect';
import { columnsOf, demandOf, type Rule, rulesOf } from './rules';

interface RuleName {
  table: string;
  rule: Rule['kind'];
  /** A path such as `items.price`, or a key's columns with commas between them. */
  column: string;
  /** The check's value, or what a foreign key refers to. */
  expected?: ReturnType<typeof demandOf>;
}

/** The outcome of an audit, as `audit --format json` prints it. */
export interface AuditReport {
  failures: (RuleName & { rows: number; samples: Record<string, string | null>[] })[];
  /** Each table that was read, with the rules that it was held to. */
  checked: { table: string; rows: number; rules: Omit<RuleName, 'table'>[] }[];
  /** A whole table, or one rule. An `error` fails the audit. */
  unchecked: (Partial<RuleName> & { table: string; reason: string; error: boolean })[];
}

export interface AuditOptions extends QueryOptions {
  /** Whether the user named the tables, and so expects them to exist. */
  areNamed: boolean;
  fileOf(table: string): Table | undefined;
}

export const hasRules = (table: Table): boolean => rulesOf(table).length > 0;

const nameOf = (rule: Rule): Omit<RuleName, 'table'> => ({
  rule: rule.kind,
  column: columnsOf(rule),
  expected: demandOf(rule),
});

/** Holds stored tables to the checks and keys of their files. It only reads. */
export async function auditTables(
  location: WarehouseLocation,
  definitions: readonly Definition[],
  { areNamed, fileOf, ...queryOptions }: AuditOptions,
): Promise<AuditReport> {
  const isLocal = location.kind === 'duckdb';
  const dialect = isLocal ? duckDbDialect(location.file) : bigQueryDialect(location.cloud);
  const report: AuditReport = { failures: [], checked: [], unchecked: [] };

  async function audit({ name, table: file }: Definition, table: string): Promise<void> {
    const skip = (reason: string, error: boolean, rule?: Rule): void =>
      void report.unchecked.push({ table, ...(rule && nameOf(rule)), reason, error });
    const stored = await dialect.find(name, file);
    // A laptop has only the tables that were run there. A deployment has them all.
    if (!stored) return skip('It is not in the warehouse.', areNamed || !isLocal);
    if (!hasRules(file)) return skip('Its file has no checks and no keys.', false);

    const rules: BoundRule[] = [];
    for (const rule of rulesOf(file)) {
      const bound = await bindRule(rule, file, stored, { dialect, isLocal, fileOf });
      if ('reason' in bound) skip(bound.reason, !bound.isOutOfReach, rule);
      else rules.push(bound);
    }
    if (rules.length === 0) return;

    const { sql, sampleColumns } = auditQuery(dialect, stored, rules);
    const found: QueryValue[][] = [];
    for await (const page of openWarehouse(location).query(sql, queryOptions))
      found.push(...page.rows);
    const [total, ...totals] = found[0]!;
    report.checked.push({
      table,
      rows: Number(total),
      rules: rules.map(({ rule }) => nameOf(rule)),
    });
    for (const [at, { rule }] of rules.entries()) {
      const rows = Number(totals[2 * at]);
      if (rows === 0) continue;
      const samples = (totals[2 * at + 1] as string[]).slice(0, rows).map((json) => {
        const texts = JSON.parse(json) as (string | null)[];
        return Object.fromEntries(sampleColumns[at]!.map((name, index) => [name, texts[index]!]));
      });
      report.failures.push({ table, ...nameOf(rule), rows, samples });
    }
  }

  for (const definition of definitions) {
    const { name } = definition;
    const table = name.project && !isLocal ? `${name.project}.${tableId(name)}` : tableId(name);
    await audit(definition, table).catch((error: unknown) => {
      // One table that is too dear or forbidden must not cost the results that were paid for.
      const reason = explanationOf(error);
      if (reason === undefined || (isLocal && !reason.startsWith('The query'))) throw error;
      report.unchecked.push({ table, reason, error: true });
    });
  }
  return report;
}

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { count, listOf, UserError } from '@headrace/base';
import {
  type Approval,
  changeAsText,
  entriesToPaste,
  parseTableName,
  type Table,
  tableId,
} from '@headrace/catalog';
import {
  type Cloud,
  type Migration,
  migrationAsText,
  planMigrations,
  runMigrations,
  takeSnapshot,
} from '@headrace/io';
import { givesWayToView, losesRows } from '../migrate/losses';
import { asMigrated, leftUndone, mayHaveSteps, plannedTables } from '../migrate/planned-tables';
import { type Terraform, terraformIn } from '../terraform/run';
import { type Queries, withPlainQueries } from '../views/queries';
import { adoptAuthorisations, perhapsLive } from './adopt-authorisations';
import { judgePlan } from './judge-plan';
import { type ResourceChange, resourceChanges, tableIdIn } from './plan';
import type { GuardedChange } from './restore';
import { needsReplacing, type ViewColumns } from './view-changes';

const PLAN_FILE = 'guarded.tfplan';

interface Deploy {
  folder: string;
  bucketPrefix: string;
  approvals: Approval[];
  /** Where the approvals come from, for the message. */
  base: string | undefined;
  planOnly: boolean;
  /** The tables that lie in BigQuery, and how to reach it. The local stack has none. */
  tables: readonly Table[];
  cloud: Cloud;
  /** Left out where no view is imported. */
  queries?: Queries;
  viewColumns?: ViewColumns;
  say(text: string): void;
}

function savePlan(terraform: Terraform, { planOnly }: Deploy): ResourceChange[] {
  const plan = (...flags: string[]): ResourceChange[] => {
    // The identity for pull requests cannot write a lock.
    terraform(['plan', '-input=false', `-lock=${!planOnly}`, `-out=${PLAN_FILE}`, ...flags]);
    return resourceChanges(terraform(['show', '-json', PLAN_FILE], true));
  };
  const first = plan();
  const flags = first.filter(needsReplacing).map(({ address }) => `-replace=${address}`);
  return flags.length ? plan(...flags) : first;
}

function refuse(blocked: GuardedChange[], { base }: Deploy, outcome: string): void {
  if (blocked.length === 0) return;
  const entries = entriesToPaste(blocked.filter(({ isRestorable }) => !isRestorable));
  throw new UserError(
    [
      `The plan would lose data or a setting, so ${outcome}. If no file asks for this, the live resource has drifted.`,
      ...blocked.map(changeAsText),
      ...(entries.length
        ? [`If this is intended, add to schemas/approvals.json:\n  ${entries.join(',\n  ')}`]
        : []),
      base
        ? `Approvals added since ${base} count.`
        : 'No approval counts without a base. Set HEADRACE_BASE to the commit that was deployed last.',
    ].join('\n\n'),
  );
}

/** Judges the plan as it will be once the migrations have run, and returns it so. */
function guard(
  plan: ResourceChange[],
  migrations: Migration[],
  deploy: Deploy,
  outcome = 'nothing was applied',
): ResourceChange[] {
  const columns = new Map(migrations.map(({ name, after }) => [tableId(name), after]));
  const foreseen = new Map<ResourceChange, ResourceChange>();
  const undone = plannedTables(plan, deploy.tables).flatMap((table) => {
    const fields = columns.get(table.wanted.id);
    if (fields) foreseen.set(table.resource, asMigrated(table, fields));
    return fields ? [] : leftUndone(table);
  });
  const judged = plan.map(
    (resource) => foreseen.get(resource) ?? withPlainQueries(resource, deploy.queries),
  );
  // An approval of the replacement is no cure for those.
  const others = judgePlan(judged, deploy.approvals, deploy).filter(
    ({ table }) => !undone.some((change) => change.table === table),
  );
  refuse([...undone, ...others], deploy, outcome);
  return judged;
}

async function snapshotLosses(plan: ResourceChange[], deploy: Deploy): Promise<void> {
  const { tables, cloud, planOnly, say } = deploy;
  const ids = [
    ...plannedTables(plan, tables)
      .filter(losesRows)
      .map(({ wanted }) => wanted.id),
    ...plan.filter(givesWayToView).map(({ change: { before } }) => tableIdIn(before!)),
  ];
  if (planOnly && ids.length)
    say(`Before it applies, the deploy takes a snapshot of ${listOf(ids)}.`);
  for (const id of planOnly ? [] : ids) {
    const wayBack = await takeSnapshot(cloud, parseTableName(id));
    if (wayBack) say(wayBack);
  }
}

/** Plans, migrates if the guard would pass what is left, plans again, and applies the plan that it guarded last. */
export async function guardedDeploy(
  deploy: Deploy,
  terraform: Terraform = terraformIn(deploy.folder),
): Promise<void> {
  const { folder, approvals, planOnly, tables, cloud, say } = deploy;
  try {
    terraform(['init', '-input=false']);
    terraform(['validate']);
    const first = savePlan(terraform, deploy);
    const candidates = plannedTables(first, tables).filter(mayHaveSteps);
    const migrations = await planMigrations(
      cloud,
      candidates.map(({ wanted }) => wanted),
      approvals,
    );
    if (migrations.length) {
      say(
        `The deploy migrates ${count(migrations.length, 'table')} and then plans again, so the plan above is not what it applies.`,
      );
      migrations.map(migrationAsText).forEach((text) => say(text));
    }
    let plan = guard(first, migrations, deploy);
    if (migrations.length && !planOnly) {
      await runMigrations(cloud, migrations, say);
      plan = guard(
        savePlan(terraform, deploy),
        [],
        deploy,
        'nothing was applied after the migration',
      );
    }
    const authorisations = perhapsLive(plan);
    if (authorisations.length) {
      say(
        `The deploy adopts ${count(authorisations.length, 'authorisation')} of views, or creates what BigQuery lacks of them.`,
      );
      if (!planOnly) {
        adoptAuthorisations(terraform, folder, authorisations);
        plan = guard(savePlan(terraform, deploy), [], deploy);
      }
    }
    await snapshotLosses(plan, deploy);
    if (!planOnly) terraform(['apply', '-input=false', PLAN_FILE]);
  } finally {
    rmSync(join(folder, PLAN_FILE), { force: true });
  }
}

// A small model of IAM, to ask a synthesized stack who can do what. What it does not know, it refuses.
import { runInNewContext } from 'node:vm';
import facts from './google-roles.json';
import type { Stack } from './synth.test-util';

type Attributes = Record<string, unknown>;
type Claims = Record<string, string>;

export const GOOGLE_ROLES: Map<string, string[]> = new Map(
  Object.entries(facts.roles).map(([role, kinds]) => [
    role,
    Object.entries(kinds).flatMap(([kind, verbs]) =>
      verbs.split(' ').map((verb) => `${kind}.${verb}`),
    ),
  ]),
);
const kindOf = (permission: string): string => permission.replace(/\.\w+$/, '');
const KNOWN_KINDS = new Set([...GOOGLE_ROLES.values()].flat().map(kindOf));

/** The CEL that means the same in JavaScript, once `has` and `in` are rewritten. */
const CEL =
  /^('[^'\\]*'|(assertion|resource)\.\w+|\.startsWith|has|in|&&|\|\||[=!]=|[ +?:,()[\]])+$/;

function evaluate(expression: string, name: string, values: Claims): unknown {
  if (!CEL.test(expression)) throw new Error(`Cannot evaluate ${expression}`);
  const code = expression
    .replace(/(\w+\.\w+) in (\[.*?\])/g, '$2.includes($1)')
    .replace(/has\((\w+)\.(\w+)\)/g, "('$2' in $1)");
  const strict = new Proxy(values, {
    get(_, key: string): string {
      if (key in values) return values[key];
      throw new Error(`There is no ${name}.${key}.`);
    },
  });
  return runInNewContext(code, { [name]: strict });
}

const all = (stack: Stack, type: string): Attributes[] => Object.values(stack.resource[type] ?? {});

/** What a reference such as `${google_service_account.x.member}` points at. */
function target(stack: Stack, value: unknown): Attributes | undefined {
  const [, type, id] = /^\$\{(\w+)\.(\w+)\.\w+\}$/.exec(String(value)) ?? [];
  return type ? stack.resource[type][id] : undefined;
}

/** The name of what a grant is on. The project is '', since everything lies in it. */
function scopeOf(stack: Stack, type: string, grant: Attributes): string {
  const name = (key: string, as = key): string =>
    String(target(stack, grant[key])?.[as] ?? grant[key]);
  switch (type) {
    case 'google_project_iam_member':
      return '';
    case 'google_storage_bucket_iam_member':
      return `projects/_/buckets/${name('bucket', 'name')}`;
    case 'google_bigquery_dataset_iam_member':
      return `datasets/${name('dataset_id')}`;
    case 'google_bigquery_table_iam_member': {
      const table = target(stack, grant['table_id']);
      return `${scopeOf(stack, 'google_bigquery_dataset_iam_member', table)}/tables/${name('table_id')}`;
    }
    case 'google_artifact_registry_repository_iam_member':
      return `repositories/${name('repository', 'repository_id')}`;
    case 'google_service_account_iam_member':
      return `accounts/${name('service_account_id', 'account_id')}`;
    default:
      throw new Error(`Unknown kind of grant: ${type}`);
  }
}

interface Grant {
  /** An account's id, or a member as written. */
  member: string;
  scope: string;
  permissions: string[];
  condition?: string;
}

export function grantsIn(stack: Stack): Grant[] {
  const types = Object.keys(stack.resource).filter((type) =>
    /_(iam_(member|binding|policy)|access)$/.test(type),
  );
  return types.flatMap((type) =>
    all(stack, type).map((grant) => {
      const role = String(grant['role']);
      const permissions =
        (target(stack, role)?.['permissions'] as string[] | undefined) ?? GOOGLE_ROLES.get(role);
      if (!permissions) throw new Error(`Unknown role ${role}. Add it to google-roles.json.`);
      return {
        member: String(target(stack, grant['member'])?.['account_id'] ?? grant['member']),
        scope: scopeOf(stack, type, grant),
        permissions,
        condition: (grant['condition'] as { expression: string } | undefined)?.expression,
      };
    }),
  );
}

export function can(grants: Grant[], account: string, permission: string, name: string): boolean {
  if (!KNOWN_KINDS.has(kindOf(permission))) throw new Error(`No facts on ${permission}.`);
  return grants.some(
    ({ member, scope, permissions, condition }) =>
      member === account &&
      permissions.includes(permission) &&
      (scope === '' || `${name}/`.startsWith(`${scope}/`)) &&
      (!condition || evaluate(condition, 'resource', { name })),
  );
}

/** The accounts that a GitHub job with this token can become. */
export function accountsFor(stack: Stack, claims: Claims): string[] {
  const [provider] = all(stack, 'google_iam_workload_identity_pool_provider');
  if (!evaluate(String(provider['attribute_condition']), 'assertion', claims)) return [];
  const sets = Object.entries(provider['attribute_mapping'] as Claims).map(
    ([attribute, expression]) =>
      `${attribute}/${String(evaluate(expression, 'assertion', claims))}`,
  );
  return all(stack, 'google_service_account_iam_member')
    .filter(({ member }) => String(member).startsWith('principal'))
    .filter(({ member }) => {
      const set = /^principalSet:.*?\}\/(attribute\..*)$/.exec(String(member))?.[1];
      if (!set) throw new Error(`Unknown kind of member: ${String(member)}`);
      return sets.includes(set);
    })
    .map((grant) => String(target(stack, grant['service_account_id'])['account_id']))
    .sort();
}

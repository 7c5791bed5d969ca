import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type App, LocalBackend, TerraformResource, TerraformStack } from 'cdktf';
import {
  type CatalogContents,
  projectFolder,
  shortHash,
  swapLabels,
  type Table,
} from '@headrace/catalog';
import { addStackGuard } from './guard/stack-guard';
import { literal } from './terraform/literal';
import { logicalId } from './terraform/logical-id';

const WORKSPACE = resolve(__dirname, '../..');

/** The command's launcher, run from its source so that it builds the rest if need be. Terraform runs ten at a time. */
const APPLY_TABLE = [
  ...[
    '--import',
    pathToFileURL(require.resolve('tsx')).href,
    join(WORKSPACE, 'apps/cli/src/main.ts'),
  ],
  ...['schema', 'apply', '--wait', '120', '--'],
];
const MAKE_FOLDER = ['--eval', 'fs.mkdirSync(process.argv[1], { recursive: true })'];

/** A `was` alone changes nothing, unless it makes columns swap names. */
const definitionOf = (table: Table): string =>
  shortHash(
    JSON.stringify({
      ...table,
      fields: table.fields.map((field) => ({ ...field, was: undefined })),
      ...swapLabels(table),
    }),
  );

/**
 * The catalog on a laptop: tables in the DuckDB warehouse, and buckets as folders. It has no destroy
 * step, so the data outlives the stack.
 */
export class LocalStack extends TerraformStack {
  constructor(app: App, catalogFolder: string, catalog: CatalogContents) {
    super(app, 'local');
    const folder = projectFolder();
    // Beside the default warehouse, so that deleting .headrace resets both.
    const state = { path: join(folder, '.headrace/terraform.tfstate') };
    new LocalBackend(this, state);
    const chosen = process.env['HEADRACE_WAREHOUSE'];
    const warehouse = chosen ? { HEADRACE_WAREHOUSE: literal(resolve(chosen)) } : undefined;
    const environment = {
      ...warehouse,
      HEADRACE_SCHEMAS: literal(catalogFolder),
      TSX_TSCONFIG_PATH: literal(join(WORKSPACE, 'tsconfig.json')),
    };

    const guarded: TerraformResource[] = [];
    // The name reaches Node as one argument, with no shell between.
    const runNode = (
      id: string,
      args: string[],
      name: string,
      triggers: Record<string, string>,
    ): void => {
      // CDKTF's own DataResource would run `terraform version` once for each table.
      const resource = new TerraformResource(this, id, {
        terraformResourceType: 'terraform_data',
        provisioners: [
          {
            type: 'local-exec',
            interpreter: ['node', ...args].map(literal),
            command: literal(name),
            workingDir: literal(folder),
            environment,
          },
        ],
      });
      resource.addOverride('triggers_replace', triggers);
      guarded.push(resource);
    };
    for (const table of catalog.tables) {
      runNode(logicalId('table', table.id), APPLY_TABLE, table.id, {
        ...warehouse,
        definition: definitionOf(table),
      });
    }
    for (const { name } of catalog.buckets) {
      runNode(logicalId('bucket', name), MAKE_FOLDER, `.headrace/buckets/${name}`, { name });
    }
    addStackGuard(this, { ...catalog, state, migrates: true, guarded });
  }
}

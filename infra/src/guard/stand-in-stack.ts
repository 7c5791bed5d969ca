// The guard around stand-ins for tables, so that tests and the benchmark need no Google provider.
import { App, GcsBackend, LocalBackend, TerraformResource, TerraformStack } from 'cdktf';
import { providerFields, readCatalog, shortHash } from '@headrace/catalog';
import { deletedViews, forgottenTables } from '../google/forgotten';
import { logicalId } from '../terraform/logical-id';
import { addStackGuard, type StateLocation } from './stack-guard';

export interface StandIns {
  catalogFolder: string;
  outdir: string;
  state: StateLocation;
  /** The table whose change fails at apply. */
  failing?: string;
  isGuarded?: boolean;
  migrates?: boolean;
}

/** Writes the stack, and returns its folder. */
export function synthStandIns(options: StandIns): string {
  const { catalogFolder, outdir, state, failing, migrates, isGuarded = true } = options;
  const catalog = readCatalog(catalogFolder);
  const app = new App({ outdir });
  const stack = new TerraformStack(app, 'tables');
  if ('path' in state) new LocalBackend(stack, state);
  else new GcsBackend(stack, state);

  const guarded = catalog.tables.map(({ id, fields }) => {
    const table = new TerraformResource(stack, logicalId('table', id), {
      terraformResourceType: 'terraform_data',
      provisioners: id === failing ? [{ type: 'local-exec', command: 'exit 1' }] : undefined,
    });
    table.addOverride('triggers_replace', shortHash(JSON.stringify(providerFields(fields))));
    return table;
  });
  const forgotten = forgottenTables(catalog, catalog);
  const views = { deployedViews: catalog.views, deleted: deletedViews(catalog) };
  if (isGuarded)
    addStackGuard(stack, { ...catalog, ...views, state, forgotten, migrates, guarded });
  app.synth();
  return `${outdir}/stacks/tables`;
}

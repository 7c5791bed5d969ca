import type { TerraformResource, TerraformStack } from 'cdktf';
import type { Environment } from '@headrace/catalog';

/** What every part of a Google stack needs. */
export interface Context {
  stack: TerraformStack;
  environment: Environment;
  /** The enabled APIs, for `dependsOn`. */
  apis: TerraformResource[];
}

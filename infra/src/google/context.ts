import type { TerraformResource, TerraformStack } from 'cdktf';
import type { Environment } from '@headrace/catalog';
import type { Roles } from './roles';

/** What every part of a Google stack needs. */
export interface Context {
  stack: TerraformStack;
  environment: Environment;
  /** The enabled APIs, for `dependsOn`. */
  apis: TerraformResource[];
  roles: Roles;
}

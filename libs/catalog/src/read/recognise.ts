import { isObject } from '@headrace/base';
import { isOwnFile } from './catalog-roots';
import { type Identity, identify, isJsonName, type ListedFile, looseTable } from './file-kinds';
import { findTables, type TablePart } from './find-tables';
import type { JsonText } from './json-text';
import { isTypeName } from './read-fields';
import { columnWords } from './resemblance';
import { hasDirective } from './template-text';

/** Columns in a form that Headrace does not read. */
export interface OtherForm {
  /** What the file is, as in "The file is YAML". */
  is: string;
  /** For Terraform code, most of which is about other things: what it says of columns. */
  columnWords?: string[];
}

/** What a file holds. With neither `tables` nor `otherForm`, it is read whole. */
interface Contents extends Identity {
  tables?: TablePart[];
  otherForm?: OtherForm;
}

const YAML = /\.ya?ml(\.\w+)?$/i;
const TERRAFORM = /\.(tf|tfvars|hcl)$/i;
/** All that there is to go by when the text cannot be decoded. */
const SCHEMA_EXTENSION = /\.(json(\.\w+)?|bq|schema|tftpl|tm?pl)$/i;
const LIKE_JSON = /\.((lib|j)sonnet|cue|toml|json5|jsonc)$/i;

function otherFormOf(
  { path, source: { text } }: JsonText,
  isNamed: boolean,
): OtherForm | undefined {
  const words = columnWords(text, TERRAFORM.test(path));
  if (YAML.test(path)) return words.length || isNamed ? { is: 'YAML' } : undefined;
  if (words.length === 0) return undefined;
  if (TERRAFORM.test(path)) return { is: 'Terraform code', columnWords: words };
  if (hasDirective(text.replace(/"(?:[^"\\\n]|\\.)*"/g, '')))
    return { is: 'a template with loops, conditions or Jinja' };
  const isMeantAsJson = isJsonName(path) || (/^\s*[[{]/.test(text) && !LIKE_JSON.test(path));
  return isMeantAsJson ? undefined : { is: 'not JSON' };
}

/** Whether a file that is not JSON may be a schema with a fault in its syntax. */
function mayBeBrokenSchema({ path, source, findings }: JsonText, salvaged: unknown): boolean {
  // These allow comments, so being broken does not make them ours.
  if (/(^|\/)([jt]sconfig[^/]*|devcontainer)\.json$/.test(path)) return false;
  if (findings[0]?.rule === 'unreadable-file') return SCHEMA_EXTENSION.test(path);
  const isBeyondTelling = !/[\p{L}\d]/u.test(JSON.stringify(salvaged ?? {}));
  return (isJsonName(path) && isBeyondTelling) || columnWords(source.text, true).length > 0;
}

function isTypeMap(value: unknown): boolean {
  const types = isObject(value) ? Object.values(value) : [];
  const isType = (type: unknown): boolean =>
    typeof type === 'string' && type === type.toUpperCase() && isTypeName(type);
  return types.length > 0 && types.every(isType);
}

/** Undefined for a file that was found in a folder and is clearly something else. */
export function recognise(listed: ListedFile, json: JsonText): Contents | undefined {
  const identity = identify(listed);
  const { kind, root } = identity;
  const isBroken = json.value === undefined;
  if (listed.inCatalog && kind === 'table' && !isBroken) return identity;

  const isNamed = listed.foundAs === undefined;
  if (!isNamed && isBroken && /\.sqlx?$/i.test(listed.fullPath)) return undefined;
  const asTable = kind === 'table' ? identity : looseTable(listed);
  const otherForm = isBroken && !listed.inCatalog ? otherFormOf(json, isNamed) : undefined;
  if (otherForm) return { ...asTable, otherForm };

  const value = json.salvage();
  // A folder that happens to be called datasets may well hold table files.
  const tables = findTables(value);
  if (tables.length) return { ...asTable, tables };
  if (!listed.inCatalog && !isNamed && isTypeMap(value))
    return { ...asTable, otherForm: { is: 'a map of names to types' } };
  const isEmptyTable = kind === 'table' && root !== undefined && JSON.stringify(value) === '[]';
  const isOurs =
    isNamed ||
    listed.inCatalog ||
    isEmptyTable ||
    isOwnFile(kind, value) ||
    (isBroken && (kind === 'approvals' || mayBeBrokenSchema(json, value)));
  return isOurs ? identity : undefined;
}

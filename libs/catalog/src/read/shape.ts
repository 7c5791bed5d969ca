import { didYouMean, listOf, quote } from '@headrace/base';
import Ajv, { type ErrorObject, type SchemaObject, type ValidateFunction } from 'ajv';
import type { Report } from '../model/findings';
import type { JsonFile } from './json-file';

let ajv: Ajv | undefined;

const TYPE_WORDS: Record<string, string> = {
  string: 'text in double quotes',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list in [ ]',
  object: 'an object in { }',
};

/** ajv copies its whole list of errors after each faulty column, which takes quadratic time. */
const appendErrorsInPlace = (code: string): string =>
  code.replace(
    /vErrors\.concat\(([\w.]+)\)/g,
    '($1.forEach((error) => vErrors.push(error)), vErrors)',
  );

type Container = Record<string, unknown>;

/** `T` with any part missing, as after `checkShape` has taken out what was wrong. */
export type Pruned<T> = T extends readonly (infer Item)[]
  ? (Pruned<Item> | undefined)[]
  : T extends object
    ? { [Key in keyof T]?: Pruned<T[Key]> }
    : T;

/**
 * Validates a file against its JSON Schema and reports every fault. Faulty values are taken out of
 * what it returns, so that the remaining checks can run and all findings come at once.
 */
export function checkShape<T>(
  file: Pick<JsonFile, 'value' | 'report'>,
  schema: SchemaObject,
): Pruned<T> | undefined {
  if (file.value === undefined) return undefined;
  ajv ??= new Ajv({
    allErrors: true,
    verbose: true,
    strictTypes: false,
    // The schemas are ours and a test validates them. Skipping these shortens every start.
    meta: false,
    validateSchema: false,
    code: { optimize: false, process: appendErrorsInPlace },
  });
  const validate: ValidateFunction = ajv.compile(schema);
  if (validate(file.value)) return file.value as Pruned<T>;

  const root: Container = { value: file.value };
  for (const error of validate.errors ?? []) {
    const path = error.instancePath
      .split('/')
      .slice(1)
      .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
    if (error.keyword === 'additionalProperties') unknownKey(error, path, file.report);
    else if (error.keyword === 'required') missingKey(error, path, file.report);
    else {
      const key = path.findLast((step) => !/^\d+$/.test(step));
      const subject = `${/^\d+$/.test(path.at(-1) ?? '') ? 'An entry of ' : ''}${key ? quote(key) : 'the file'}`;
      const message = `${subject} is ${quote(error.data)}, but must be ${allowedBy(error)}`;
      file.report('wrong-value', path, message[0]!.toUpperCase() + message.slice(1));
      remove(root, ['value', ...path]);
    }
  }
  return root['value'] as Pruned<T> | undefined;
}

function allowedBy({ keyword, params, parentSchema, data, message }: ErrorObject): string {
  if (keyword === 'enum') {
    const allowed = (params['allowedValues'] as (string | null)[]).filter((each) => each !== null);
    return `${listOf(allowed.map(quote), 'or')}.${didYouMean(String(data), allowed)}`;
  }
  // A schema with a pattern describes it in words.
  if (parentSchema?.['pattern']) return `${parentSchema['description']}.`;
  if (keyword === 'minimum') return `at least ${params['limit']}.`;
  if (keyword === 'maximum') return `at most ${params['limit']}.`;
  if (keyword !== 'type') return `valid: it ${message}.`;
  const types = [params['type'] as string | string[]].flat();
  return `${listOf(
    types.flatMap((type) => TYPE_WORDS[type] ?? []),
    'or',
  )}.`;
}

const squashed = (key: string): string => key.toLowerCase().replace(/[\s_-]/g, '');

function unknownKey(
  { params, parentSchema, data }: ErrorObject,
  path: string[],
  report: Report,
): void {
  const key = params['additionalProperty'] as string;
  const allowed = Object.keys(parentSchema?.['properties'] ?? {}).filter(
    (name) => name !== '$schema',
  );
  const hint = didYouMean(key, allowed) || ` Remove it, or use ${listOf(allowed, 'or')}.`;
  report('unknown-key', [...path, key], `${quote(key)} is not a known key here.${hint}`, 'key');
  const object = data as Container;
  // Terraform reads "Mode" as "mode" when it creates a table, so a comparison must too.
  const meant = allowed.find((name) => squashed(name) === squashed(key));
  if (meant && typeof object[key] === 'string' && ['name', 'type', 'mode'].includes(meant)) {
    object[meant] ??= object[key];
  }
  Reflect.deleteProperty(object, key);
}

function missingKey({ params, data }: ErrorObject, path: string[], report: Report): void {
  const key = params['missingProperty'] as string;
  // A key in the wrong letter case is reported once, as unknown.
  if (Object.keys(data as Container).some((name) => squashed(name) === squashed(key))) return;
  report('missing-key', path, `${quote(key)} is missing here. Add it.`);
}

function remove(root: Container, path: string[]): void {
  const parent = path
    .slice(0, -1)
    .reduce<Container | undefined>((node, step) => node?.[step] as Container | undefined, root);
  if (parent) Reflect.deleteProperty(parent, path.at(-1)!);
}

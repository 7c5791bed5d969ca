import type { Field } from '@headrace/catalog';
import type { Notice } from '../batches/notices';
import { Rejected } from '../batches/rejected';
import { type CurrencySighting, currencyWatcher } from '../cells/currencies';
import { defaultValues } from '../cells/default-values';
import { holdsNumbers } from '../cells/evidence';
import { Invalid } from '../cells/invalid';
import { keyMatcher } from '../cells/key-matcher';
import { describeClash, nodeConverter } from '../cells/nested';
import { type Fault, MISSING, rejectedFor, type TableRow } from '../cells/row-converter';
import type { Convention } from '../cells/scalars';
import { refuseOldNames } from '../csv/old-names';
import { rowMaker } from '../values/row';
import { noKnownKey } from './json-faults';
import { type JsonStrings, jsonTextJudge } from './json-strings';
import type { JsonSplit } from './plan-json';
import type { ObjectReader } from './read-json';

/** How many unknown keys a run names. A split notes one more, to show that there are others. */
export const MOST_UNKNOWN_KEYS = 100;

/** Where a key that is no column first stood. A nested one has its path. */
export interface UnknownKey {
  key: string;
  file: string;
  line: number;
}

export interface ObjectRules {
  fields: readonly Field[];
  chosen: Convention;
  jsonStrings?: JsonStrings;
  /** When the run started, for default values. */
  startedAt: string;
  /** The only columns that an object must have a key for. Left out: the REQUIRED ones. */
  needed?: readonly string[];
}

/** What the rows of a split show besides their values. */
export interface Findings {
  unknown: UnknownKey[];
  currencies: CurrencySighting[];
  notices: Notice[];
}

const NEEDED = new Invalid('a value, because the merge goes by this column');

/** Gives the value of a column for which an object has no key. */
function absentValue(
  field: Field,
  { needed, startedAt }: ObjectRules,
  file: string,
): () => unknown {
  const { name, mode, defaultValueExpression } = field;
  if (needed?.includes(name)) return () => (mode === 'REQUIRED' ? MISSING : NEEDED);
  if (mode === 'REQUIRED' && !defaultValueExpression && !needed) return () => MISSING;
  // A default that only BigQuery can work out is no fault until a row needs it.
  let next: (() => unknown) | undefined;
  return () => (next ??= defaultValues(field, startedAt, file))();
}

/** Turns the objects of one split into rows of a table, and adds to `findings`. */
export function objectConverter(
  rules: ObjectRules,
  { file: { name: file }, isQueryOutput }: JsonSplit,
  findings: Findings,
): Required<ObjectReader<TableRow>> {
  const { fields, chosen } = rules;
  const names = fields.map(({ name }) => name);
  const seen = new Set<string>();
  let line = 0;
  const onUnknown = (key: string): void => {
    if (seen.size > MOST_UNKNOWN_KEYS || seen.has(key)) return;
    seen.add(key);
    findings.unknown.push({ key, file, line });
  };
  const isJsonText = jsonTextJudge(rules.jsonStrings, isQueryOutput, (kind, message) =>
    findings.notices.push({ kind, file, line, message }),
  );

  const convention = { ...chosen, hasPointsInJson: !chosen.mark };
  const converters = fields.map((field) =>
    nodeConverter(field, convention, { onUnknown, isJsonText }),
  );
  const absent = fields.map((field) => absentValue(field, rules, file));
  const [match, makeRow] = [keyMatcher(fields), rowMaker(names)];
  const watch = currencyWatcher(fields, file, findings.currencies);
  const isNumber = fields.map(holdsNumbers);
  const values: unknown[] = fields.map(() => null);
  const numberTexts: (string | undefined)[] = fields.map(() => undefined);
  const isRenamed = fields.some(({ was }) => was);
  let places: number[] = [];
  let lacking = { places, names: [] as string[] };

  return {
    convert(object, record) {
      const { keys, children } = object;
      const found = match(keys!);
      if (found.clash)
        return new Rejected('repeated key', `Expected ${describeClash(found.clash)}.`);
      if (isRenamed && found.places !== places && found.unknown.length > 0) {
        const without = fields.filter((_, index) => found.places[index]! < 0);
        refuseOldNames(`${file}, line ${record.line}`, without, found.unknown);
      }
      if (keys!.length > 0 && found.unknown.length === keys!.length)
        return noKnownKey(object, names);
      ({ line } = record);
      ({ places } = found);
      for (const key of found.unknown) onUnknown(key);

      let faults: Fault[] | undefined;
      for (let index = 0; index < fields.length; index++) {
        const node = places[index]! < 0 ? undefined : children![places[index]!];
        let value = node ? converters[index]!(node, record.text) : absent[index]!();
        if (value instanceof Invalid) {
          if (node?.type === 'null') value = MISSING;
          (faults ??= []).push([fields[index]!, '', value as Invalid]);
        }
        values[index] = value;
        if (isNumber[index]) numberTexts[index] = node?.type === 'string' ? node.value : undefined;
      }
      if (faults) return rejectedFor(faults);
      watch(numberTexts, line);
      return makeRow(values);
    },
    lacks() {
      if (lacking.places !== places)
        lacking = { places, names: names.filter((_, index) => places[index]! < 0) };
      return lacking.names;
    },
  };
}

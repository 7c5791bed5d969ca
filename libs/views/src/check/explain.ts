// From the analyser's words to a finding's.
import { didYouMean, printable, quote, shorten } from '@headrace/base';
import { type Field, type Finding, sameName } from '@headrace/catalog';
import type { Relation } from '../analyser/sql-catalog';

const UNKNOWN_NAME =
  /^(?:Unrecognized name: (\S+?)(?:;|$)|(?:Name|Field name|Column) (\S+) (?:not found inside|does not exist|in .* (?:does not exist|not found))|(?:Table|Type) not found: (\S+?)(?:;|$))/;
const WRONG_TYPE =
  /^(No matching signature|Invalid cast|Could not cast|Cannot access field)|incompatible types|(should|must) (return|be) .*type|common supertype|must be arrays/;

const withNested = (fields: readonly Field[] = []): Field[] =>
  fields.flatMap((field) => [field, ...withNested(field.fields)]);

/** The one of `names` that a table's `was` gives as the new name of `old`. */
function newName(old: string, names: string[], tables: Iterable<Relation>): string | undefined {
  return [...tables]
    .flatMap(({ fields }) => withNested(fields))
    .find(
      ({ name, was }) =>
        was?.some((each) => sameName(each.name ?? '', old)) && names.includes(name),
    )?.name;
}

const sentence = (text: string): string => (/[.?]$/.test(text) ? text : `${text}.`);

/**
 * @param fields The columns of what the view reads, for suggestions.
 * @param tables Those that may tell of a rename, which also reaches a view through other views.
 */
export function explain(
  text: string,
  fields: readonly Field[],
  tables: Iterable<Relation> = [],
): Pick<Finding, 'rule' | 'message'> {
  const [said, suggested] = text.split(/[;.] Did you mean /) as [string, string?];
  // Each signature is followed by why it does not fit, which is more than a reader needs.
  const [head, ...signatures] = said
    .split(/\s+Signature: /)
    .map((part, index) => (index ? part.split('\n')[0]! : part));
  const takes = signatures.length
    ? ` It takes ${signatures.slice(0, 4).join(' or ')}${signatures.length > 4 ? ', among others' : ''}.`
    : '';
  const message = printable(shorten(sentence(head!.replace(/\n\s*/g, '. ')), 400)) + takes;
  const name = UNKNOWN_NAME.exec(said)?.slice(1).find(Boolean);
  if (!name) return { rule: WRONG_TYPE.test(said) ? 'wrong-type' : 'invalid-query', message };
  const others = withNested(fields).flatMap((each) => (sameName(each.name, name) ? [] : each.name));
  const renamed = newName(name.replaceAll('`', ''), others, tables);
  if (renamed)
    return {
      rule: 'unknown-name',
      message: `${message} Did you mean ${quote(renamed)}, its new name?`,
    };
  const hint = suggested
    ? didYouMean(name, [suggested.replace(/\?$/, '')], name.length + suggested.length)
    : didYouMean(name, others);
  return { rule: 'unknown-name', message: message + hint };
}

import { quote, UserError } from '@headrace/base';
import type { QueryPage, QueryValue } from '@headrace/io';

export interface CsvStyle {
  /** Leaves text as it is, even where a spreadsheet would run it. */
  exact?: boolean;
  nullMarker?: string;
}

export const asText = (value: QueryValue): string =>
  typeof value === 'object' ? JSON.stringify(value) : Object.is(value, -0) ? '-0' : String(value);

type JsonPlaces = NonNullable<QueryPage['json']>[0];

/** A record or a list as JSON. JSON inside it stays JSON, which in quotes would load back as a string. */
function nestedText(value: QueryValue, places: JsonPlaces | undefined): string {
  if (typeof value === 'string' && places === true) return value;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map((item) => nestedText(item, places)).join()}]`;
  const members = Object.entries(value).map(
    ([name, member]) =>
      `${JSON.stringify(name)}:${nestedText(member, typeof places === 'object' && places[name])}`,
  );
  return `{${members.join()}}`;
}

const quoted = (text: string): string =>
  /^$|^\s|[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

function csvField(value: QueryValue, { exact, nullMarker }: CsvStyle, places?: JsonPlaces): string {
  if (value === null) return nullMarker === undefined ? '' : quoted(nullMarker);
  // A spreadsheet would run text that starts like a formula. The apostrophe keeps it text.
  const isFormula =
    typeof value === 'string' && /^[=+\-@\t\r]/.test(value) && !/^[+-]\d+(\.\d+)?$/.test(value);
  const text =
    (isFormula && !exact ? "'" : '') +
    (exact && typeof value === 'object' ? nestedText(value, places) : asText(value));
  if (text !== nullMarker) return quoted(text);
  throw new UserError(
    `The result has the value ${quote(text)}, which would read as NULL. Choose another --null-marker.`,
  );
}

const NEEDS_MARKER =
  "warning: An empty string would load back as NULL, and a row of NULLs not at all. To keep them, pass --null-marker '\\N' both here and to csv-load.";

export async function* csv(
  pages: AsyncIterable<QueryPage> | Iterable<QueryPage>,
  style: CsvStyle = {},
): AsyncGenerator<string> {
  let places: JsonPlaces[] | undefined;
  const lineOf = (row: QueryValue[], rowStyle: CsvStyle): string =>
    `${row.map((value, index) => csvField(value, rowStyle, places?.[index])).join(',')}\n`;
  let [isFirst, mayWarn] = [true, style.exact && style.nullMarker === undefined];
  for await (const { columns, json, rows } of pages) {
    places ??= json;
    if (isFirst) yield lineOf(columns, { exact: style.exact });
    isFirst = false;
    if (mayWarn && rows.some((row) => row.includes('') || row.every((value) => value === null))) {
      console.error(NEEDS_MARKER);
      mayWarn = false;
    }
    yield rows.map((row) => lineOf(row, style)).join('');
  }
}

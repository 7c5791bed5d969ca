// Whether a file that is about to be written would serve.
import { count } from '@headrace/base';
import { type Finding, isError } from '@headrace/catalog';

const MAX_NAME_BYTES = 255 - '.json'.length;

/** Why `schema check` would fail the file. */
export function faultIn({ file }: { file: { findings: Finding[] } }): string | undefined {
  const [first, ...others] = file.findings.filter(isError);
  const more = others.length ? ` (And ${count(others.length, 'more fault')}.)` : '';
  return first && `[${first.rule}] ${first.message}${more}`;
}

const folded = (name: string): string => name.normalize().toLowerCase();

/** The names within one folder, which must stay apart on every system. */
export class FileNames {
  private readonly taken: Map<string, string>;

  constructor(existing: readonly string[]) {
    this.taken = new Map(existing.map((name) => [folded(name), name]));
  }

  whyNot(name: string): string | undefined {
    if (Buffer.byteLength(name) > MAX_NAME_BYTES)
      return `Its name has over ${MAX_NAME_BYTES} bytes, too many for a file’s.`;
    const twin = this.taken.get(folded(name)) ?? name;
    return twin === name
      ? undefined
      : `Its name differs from ${twin} only in letter case, so on macOS and Windows the two would share a file.`;
  }

  take(name: string): void {
    this.taken.set(folded(name), name);
  }
}

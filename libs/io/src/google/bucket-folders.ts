// Work on many objects at once, which never holds more than a page of the listing.
import { statusOf } from './cloud';
import { type Address, type BucketObject, listObjects, removeObject } from './storage-api';

const PARALLEL_DELETES = 16;
/** Beyond this many, the fault is not that of single objects. */
const MAX_FAILED_DELETES = 16;

/**
 * A `matchGlob` for the service, which passes at least what `glob` matches here. The two dialects
 * agree only on stars, so all else is widened to one.
 */
function widened(prefix: string, glob: string): string | undefined {
  if (/[\\\]}]/.test(prefix)) return undefined;
  if (/[\\[\]{}|]/.test(glob)) return prefix + (/\/|\*\*/.test(glob) ? '**' : '*');
  return prefix + glob.replaceAll('?', '*').replace(/\*{2,}\/?(?:\*+\/?)*/g, '**');
}

/** An object whose name only looks like a glob, such as "export [1].csv", is taken as it is. */
export async function matchObjects(at: Address, wildcard: number): Promise<BucketObject[]> {
  const { default: picomatch } = await import('picomatch');
  const isMatch = picomatch(at.name.replace(/(?<!\\)[()]/g, '\\$&'));
  const [prefix, glob] = [at.name.slice(0, wildcard), at.name.slice(wildcard)];
  const matched: BucketObject[] = [];
  for await (const page of listObjects({ ...at, name: prefix }, widened(prefix, glob))) {
    const exact = page.find(({ name }) => name === at.name);
    if (exact) return [exact];
    matched.push(...page.filter(({ name }) => !name.endsWith('/') && isMatch(name)));
  }
  return matched;
}

/** Goes on past an object that cannot be removed, and fails at the end. */
export async function removeObjects(at: Address): Promise<void> {
  const failures: unknown[] = [];
  const isHopeless = (): boolean =>
    failures.length >= MAX_FAILED_DELETES || failures.some((error) => !statusOf(error));
  for await (const page of listObjects(at)) {
    const removeSome = async (): Promise<void> => {
      while (page.length && !isHopeless()) {
        const { name } = page.pop()!;
        await removeObject({ ...at, name }).catch((error: unknown) => failures.push(error));
      }
    };
    await Promise.all(Array.from({ length: PARALLEL_DELETES }, removeSome));
    if (isHopeless()) break;
  }
  if (failures.length) throw failures[0];
}

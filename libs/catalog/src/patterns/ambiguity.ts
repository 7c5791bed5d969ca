// A repetition that can match one text in two ways matches n copies of it in 2^n ways, and an engine
// that backtracks tries them all. This looks for such a text, on the repetition's position automaton.
import type { AST } from '@eslint-community/regexpp';

/** One character of the pattern. An entry twice in `next` is two ways to go on. */
interface Position {
  id: number;
  /** One bit for each sample character that it matches. */
  matches: bigint;
  next: Position[];
}

interface Part {
  isOptional: boolean;
  first: Position[];
  last: Position[];
}

const EMPTY: Part = { isOptional: true, first: [], last: [] };
/** The search may give up, because Headrace's own engine never backtracks. */
const MOST_STEPS = 300_000;
const SAMPLES = [...Array(256).keys()].map((code) => String.fromCharCode(code)).join('') + 'Ωж中😀';

function link(from: Part, to: Part): void {
  for (const { next } of from.last) next.push(...to.first);
}

function joined(a: Part, b: Part): Part {
  link(a, b);
  return {
    isOptional: a.isOptional && b.isOptional,
    first: a.isOptional ? [...a.first, ...b.first] : a.first,
    last: b.isOptional ? [...a.last, ...b.last] : b.last,
  };
}

function automaton(root: AST.Node): Part {
  const samples = [...new Set(SAMPLES + root.raw)];
  let id = 0;

  function repeated({ element, min, max }: AST.Quantifier): Part {
    let part = EMPTY;
    if (max === Infinity) {
      part = build(element);
      link(part, part);
      if (min === 0) part = { ...part, isOptional: true };
    } else {
      for (let copy = min; copy < max; copy++)
        part = { ...joined(build(element), part), isOptional: true };
    }
    for (let copy = max === Infinity ? 1 : 0; copy < min; copy++)
      part = joined(build(element), part);
    return part;
  }

  function build(node: AST.Node): Part {
    if (node.type === 'Assertion') return EMPTY;
    if (node.type === 'Quantifier') return repeated(node);
    if (node.type === 'Alternative') return node.elements.map(build).reduce(joined, EMPTY);
    if ('alternatives' in node && node.type !== 'ClassStringDisjunction') {
      const parts = node.alternatives.map(build);
      return {
        isOptional: parts.some(({ isOptional }) => isOptional),
        first: parts.flatMap(({ first }) => first),
        last: parts.flatMap(({ last }) => last),
      };
    }
    const one = new RegExp(node.raw, 'u');
    const matches = BigInt(`0b${samples.map((sample) => Number(one.test(sample))).join('')}`);
    const position = { id: id++, matches, next: [] };
    return { isOptional: false, first: [position], last: [position] };
  }
  return build(root);
}

/** Follows two paths over the same text, to see whether they can part and both reach the end. */
function isAmbiguous({ element }: AST.Quantifier): boolean {
  const loop = automaton(element);
  link(loop, loop);
  const [ends, seen] = [new Set(loop.last), new Set<string>()];
  const open: [Position[], Position[], boolean][] = [[loop.first, loop.first, false]];
  let steps = 0;
  for (const [left, right, wereApart] of open) {
    if ((steps += left.length * right.length) > MOST_STEPS) return false;
    for (const [i, a] of left.entries()) {
      for (const [j, b] of right.entries()) {
        const areApart = wereApart || i !== j;
        const key = `${a.id} ${b.id} ${areApart}`;
        if (!(a.matches & b.matches) || seen.has(key)) continue;
        if (areApart && ends.has(a) && ends.has(b)) return true;
        seen.add(key);
        open.push([a.next, b.next, areApart]);
      }
    }
  }
  return false;
}

/** The first repetition without an upper limit that can match one text in two ways. */
export function ambiguousRepetition(node: AST.Node): AST.Quantifier | undefined {
  if (node.type === 'Quantifier') {
    if (node.max === 0) return undefined;
    return node.max === Infinity && isAmbiguous(node) ? node : ambiguousRepetition(node.element);
  }
  const children: AST.Node[] =
    'alternatives' in node ? node.alternatives : node.type === 'Alternative' ? node.elements : [];
  return children.map(ambiguousRepetition).find(Boolean);
}

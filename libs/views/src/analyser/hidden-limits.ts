// The evaluator has limits of its own, and reports them as errors that a query can catch.
import { calledBy, type Node } from './resolved-tree';

/** These fail on an array of over 16,000 items, on a value of over 1 MB, or for want of Unicode's tables. */
const LIMITED = new RegExp(
  `^(${[
    'GENERATE_(\\w+_)?ARRAY|ARRAY_CONCAT|(ARRAY|ARRAY_CONCAT|STRING)_AGG',
    'CONCAT|REPEAT|[LR]PAD|(REGEXP_)?REPLACE|TRANSLATE|FORMAT|TO_JSON_STRING',
    'JSON_(SET|ARRAY_INSERT|ARRAY_APPEND)|NORMALIZE(_AND_CASEFOLD)?',
  ].join('|')})$`,
);
const CATCHERS = ['IFERROR', 'ISERROR', 'NULLIFERROR'];

function limitedPart(node: Node): string | undefined {
  const name = calledBy(node);
  if (node['subqueryType'] === 'ARRAY' || name === '$MAKE_ARRAY') return 'ARRAY';
  return LIMITED.test(name) ? name : undefined;
}

/**
 * The calls that would take a limit of the evaluator for an error in the data, and go on.
 * `SAFE.` and SAFE_CAST catch only their own errors, and not those of their arguments.
 * @param nodes All of a resolved tree.
 */
export function hiddenLimits(nodes: readonly Node[]): string[] {
  const withQueries = nodes.filter((node) => 'withSubquery' in node);
  const within = (root: Node): Node[] => {
    const found = new Set([root]);
    for (const node of found) {
      for (const value of Object.values(node))
        if (typeof value === 'object') found.add(value as Node);
      // A WITH query may be run only when it is read.
      for (const query of withQueries)
        if (query['withQueryName'] === node['withQueryName']) found.add(query);
    }
    return [...found];
  };
  const calls = nodes.flatMap((node) => {
    const name = calledBy(node);
    if (node['errorMode'] === 'SAFE_ERROR_MODE' && limitedPart(node)) return `SAFE.${name}`;
    if (!CATCHERS.includes(name)) return [];
    const [tried] = node['argumentList'] as [Node];
    return within(tried)
      .flatMap((each) => limitedPart(each) ?? [])
      .map((part) => `${name} around ${part}`);
  });
  return [...new Set(calls)];
}

import type { Hit } from '../src/search/finder';

/** Strings become text nodes, so nothing from the index is ever read as HTML. */
function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function anyOf(words: string[]): RegExp {
  const literals = words.map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`(${literals.join('|')})`, 'i');
}

const marked = (text: string, pattern: RegExp): (Node | string)[] =>
  text.split(pattern).map((part, index) => (index % 2 ? element('mark', '', part) : part));

/** A long description starts shortly before the first word that was found in it. */
function excerpt(text: string, pattern: RegExp): string {
  const at = text.search(pattern);
  const start = at > 40 ? text.indexOf(' ', at - 30) + 1 : 0;
  return start > 0 && start <= at ? `…${text.slice(start, start + 200)}` : text.slice(0, 200);
}

export function hitOption(hit: Hit, words: string[], root: URL): HTMLElement {
  const pattern = anyOf(words);
  const option = element(
    'a',
    '',
    element(
      'b',
      '',
      element('i', '', hit.within && `${hit.within}.`),
      element('wbr', ''),
      ...marked(hit.name, pattern),
    ),
    element('small', '', hit.kind),
    element('span', '', ...marked(excerpt(hit.description, pattern), pattern)),
  );
  option.setAttribute('role', 'option');
  return Object.assign(option, { href: new URL(hit.path, root).href, tabIndex: -1 });
}

// A combobox: the focus stays in the input, and the arrow keys choose among the hits.
import { Finder, wordsOf } from '../src/search/finder';
import { hitOption } from './hit-option';
import { loadIndex, type Progress } from './load-index';

const MOST_HITS = 30;

function summary(total: number, progress: Progress): string {
  const found = `${total.toLocaleString('en-US')} ${total === 1 ? 'result' : 'results'}`;
  if (progress === 'failed') return `${found}. Part of the search index could not be loaded.`;
  if (progress === 'loading') return `${found} so far…`;
  return total > MOST_HITS ? `The first ${MOST_HITS} of ${found}` : total ? found : 'No results';
}

export function mountSearch(box: HTMLElement, root: URL): void {
  const input = box.querySelector('input')!;
  const list = box.querySelector('[role=listbox]')!;
  const status = box.querySelector('[role=status]')!;
  const finder = new Finder();
  let progress: Progress = 'loading';
  let chosen = 0;
  let isDue = false;

  const isOpen = (): boolean => input.getAttribute('aria-expanded') === 'true';

  function choose(index: number): void {
    const options = [...list.children];
    chosen = options.length && (index + options.length) % options.length;
    options.forEach((option, at) => option.setAttribute('aria-selected', String(at === chosen)));
    options[chosen]?.scrollIntoView({ block: 'nearest' });
    input.setAttribute('aria-activedescendant', options[chosen]?.id ?? '');
  }

  function close(): void {
    isDue = false;
    input.setAttribute('aria-expanded', 'false');
    input.removeAttribute('aria-activedescendant');
    list.replaceChildren();
    status.textContent = '';
  }

  function search(): void {
    isDue = false;
    const words = wordsOf(input.value);
    if (words.length === 0) return close();
    const { hits, total } = finder.find(words, MOST_HITS);
    const options = hits.map((hit) => hitOption(hit, words, root));
    options.forEach((option, index) => (option.id = `hit-${index}`));
    list.replaceChildren(...options);
    status.textContent = summary(total, progress);
    input.setAttribute('aria-expanded', 'true');
    choose(chosen < options.length ? chosen : 0);
  }

  /** Keys and parts of the index that come in a burst cost one search. */
  function searchSoon(delay: number): void {
    isDue = true;
    setTimeout(() => isDue && search(), delay);
  }

  function onKey(event: KeyboardEvent): void {
    const { key, isComposing } = event;
    if (isComposing || !['ArrowDown', 'ArrowUp', 'Enter', 'Escape'].includes(key)) return;
    event.preventDefault();
    if (isDue) search();
    if (key === 'Escape') {
      if (isOpen()) close();
      else if (input.value) input.value = '';
      else input.blur();
    } else if (!isOpen()) search();
    else if (key === 'Enter') (list.children[chosen] as HTMLElement | undefined)?.click();
    else choose(chosen + (key === 'ArrowDown' ? 1 : -1));
  }

  const onProgress = (now: Progress): void => {
    progress = now;
    if (isOpen()) searchSoon(now === 'loading' ? 200 : 0);
  };
  input.addEventListener('focus', () => loadIndex(finder, root, onProgress), { once: true });
  input.addEventListener('input', () => {
    chosen = 0;
    searchSoon(0);
  });
  input.addEventListener('keydown', onKey);
  input.addEventListener('blur', close);
  // A press on a hit must not take the focus, or the list would close before the click.
  list.addEventListener('mousedown', (event) => event.preventDefault());
  list.addEventListener('click', () => setTimeout(() => input.blur()));
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target === input || event.metaKey) return;
    if (event.ctrlKey && !event.altKey) return;
    event.preventDefault();
    input.focus();
    input.select();
  });
  box.hidden = false;
}

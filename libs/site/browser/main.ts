// The site's one script. Every page reads without it.
import { mountSearch } from './search-box';

/** On a narrow screen, the picture opens on the page's own node. */
function centrePicture(): void {
  const current = document.querySelector('.node[aria-current="page"]');
  const picture = current?.closest('.picture');
  if (!current || !picture) return;
  const [node, frame] = [current.getBoundingClientRect(), picture.getBoundingClientRect()];
  picture.scrollLeft += node.x + node.width / 2 - (frame.x + frame.width / 2);
}

const siteRoot = new URL('.', (document.currentScript as HTMLScriptElement).src);
mountSearch(document.querySelector<HTMLElement>('.search')!, siteRoot);
const firstPicture = document.querySelector('.picture');
// An observer is called once at the start, and again when a phone is turned.
if (firstPicture) new ResizeObserver(centrePicture).observe(firstPicture);

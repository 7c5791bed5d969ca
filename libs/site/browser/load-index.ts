import type { Finder } from '../src/search/finder';
import { type IndexPart, partPath, RECEIVER } from '../src/search/index-format';

export type Progress = 'loading' | 'loaded' | 'failed';

/** Gives the finder one part after another, and reports after each. */
export function loadIndex(finder: Finder, root: URL, report: (progress: Progress) => void): void {
  let next = 0;
  const loadNext = (): void => {
    const script = document.createElement('script');
    script.src = new URL(partPath(next++), root).href;
    script.onerror = () => report('failed');
    document.head.append(script);
  };
  const receive = (part: IndexPart): void => {
    finder.add(part);
    if (!part.isLast) loadNext();
    report(part.isLast ? 'loaded' : 'loading');
  };
  Object.assign(window, { [RECEIVER]: receive });
  loadNext();
}

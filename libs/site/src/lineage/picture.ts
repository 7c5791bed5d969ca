import { pagePath } from '../facts/page-path';
import type { Subject } from '../facts/site-facts';
import { type Markup, markup } from '../html/markup';
import type { Root } from '../html/parts';
import type { Excerpt } from './graph';
import { layoutOf, NODE, type Point } from './layout';

/** Cuts the middle, since names in a catalog often differ only at their ends. */
function fitted(text: string, room: number): string {
  const letters = [...text];
  const width = (letter: string): number => (letter < '\u1100' ? 1 : 2);
  if (letters.reduce((sum, letter) => sum + width(letter), 0) <= room) return text;
  const kept = Math.floor((room - 1) / 2 / Math.max(...letters.map(width)));
  return `${letters.slice(0, kept).join('')}…${letters.slice(-kept).join('')}`;
}

function node(subject: Subject, { x, y }: Point, root: Root, isCurrent: boolean): Markup {
  const { kind, name } = subject;
  const dot = kind === 'table' || kind === 'view' ? name.indexOf('.') : -1;
  const caption = dot < 0 ? kind : `${kind} · ${fitted(name.slice(0, dot), 15)}`;
  return markup`
    <a class="node ${kind}" href="${root}${pagePath(subject)}" aria-label="${kind} ${name}"
      aria-current="${isCurrent ? 'page' : 'false'}">
      <title>${name}</title>
      <g transform="translate(${x} ${y})">
        <rect width="${NODE.width}" height="${NODE.height}" rx="${kind === 'pipeline' ? 24 : 7}"/>
        <text class="caption" x="${NODE.width / 2}" y="19">${caption}</text>
        <text x="${NODE.width / 2}" y="36">${fitted(name.slice(dot + 1), 19)}</text>
      </g>
    </a>`;
}

function arrow(points: Point[]): Markup {
  const steps = points.map(({ x, y }, index) => {
    const last = points[index - 1];
    if (!last) return `M${x} ${y}`;
    const middle = (last.x + x) / 2;
    const turn = Math.sign(x - last.x) * 6;
    return `C${middle} ${last.y} ${middle - turn} ${y} ${x - turn} ${y}H${x}`;
  });
  return markup`<path class="arrow" marker-end="url(#tip)" d="${steps}"/>`;
}

/** `current` is the index of the node whose page this is. */
export function picture(excerpt: Excerpt, label: string, root: Root, current?: number): Markup {
  const { width, height, corners, routes } = layoutOf(excerpt);
  // The Tab key follows the flow, from left to right.
  const nodes = corners
    .map((corner, index) => ({ corner, index }))
    .sort((a, b) => a.corner.x - b.corner.x || a.corner.y - b.corner.y)
    .map(({ corner, index }) => node(excerpt.nodes[index]!, corner, root, index === current));
  return markup`
    <div class="picture">
      <svg width="${width}" height="${height}" role="group" aria-label="${label}">
        <marker id="tip" markerWidth="7" markerHeight="8" refX="7" refY="4" orient="auto"
          markerUnits="userSpaceOnUse"><path d="M0 0L7 4L0 8z"/></marker>
        <g aria-hidden="true">${routes.map(arrow)}</g>
        ${nodes}
      </svg>
    </div>`;
}

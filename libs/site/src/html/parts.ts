// The small pieces that pages share. Each shows nothing when it is given nothing.
import { shorten } from '@headrace/base';
import { pagePath } from '../facts/page-path';
import type { Subject } from '../facts/site-facts';
import { type Content, isEmpty, type Markup, markup } from './markup';

/** From a page to the site's root: the home page lies in it, and every other one folder down. */
export type Root = '' | '../';

export type Term = [label: string, value: Content];

export const link = (subject: Subject, root: Root = '../'): Markup =>
  markup`<a class="subject ${subject.kind}" href="${root}${pagePath(subject)}">${breakable(subject.name)}</a>`;

/** A long name wraps after its dots before it wraps anywhere else. */
export const breakable = (name: string): Content =>
  name.split(/(?<=\.)/).map((part, index) => [index > 0 && markup`<wbr>`, part]);

export const code = (text: string | number | undefined): Content =>
  text !== undefined && markup`<code>${text}</code>`;

export const joined = (items: Content[], between = ', '): Content[] =>
  items.filter((item) => !isEmpty(item)).map((item, index) => [index > 0 && between, item]);

export const codes = (texts: string[] = []): Content => joined(texts.map(code));

export const pairs = (values: object = {}): Content =>
  codes(
    Object.entries(values).map(
      ([key, value]) => `${key}: ${typeof value === 'string' ? value : JSON.stringify(value)}`,
    ),
  );

export const lines = (items: Content[] = []): Content =>
  items.map((item) => !isEmpty(item) && markup`<div>${item}</div>`);

export const tag = (text: string, tone = ''): Markup =>
  markup`<span class="tag ${tone}">${text}</span>`;

export const notes = (sentences: (string | undefined | false)[]): Content =>
  sentences.map((sentence) => sentence && markup`<p class="note">${sentence}</p>`);

export const block = (text: string, label: string): Markup =>
  markup`<pre tabindex="0" role="group" aria-label="${label}"><code>${text}</code></pre>`;

export function terms(all: Term[], style = 'terms'): Content {
  const shown = all.filter(([, value]) => !isEmpty(value));
  const rows = shown.map(([label, value]) => markup`<div><dt>${label}</dt><dd>${value}</dd></div>`);
  return rows.length > 0 && markup`<dl class="${style}">${rows}</dl>`;
}

/** On a phone, each row becomes a small block. */
export const grid = (style: string, headings: string[], rows: Markup[]): Content =>
  rows.length > 0 &&
  markup`
    <table class="${style}">
      <thead><tr>${headings.map((heading) => markup`<th scope="col">${heading}</th>`)}</tr></thead>
      <tbody>${rows}</tbody>
    </table>`;

export interface Listed extends Subject {
  description?: string;
  /** A figure at the end of its line. */
  size?: string;
}

export const listing = (items: Listed[], root: Root): Content =>
  items.length > 0 &&
  markup`<ul class="listing">${items.map(
    (item) => markup`
      <li>
        ${link(item, root)}
        <span>${shorten(item.description ?? '', 140)}</span>
        <small>${joined([item.kind === 'view' && 'view', item.size], ' · ')}</small>
      </li>`,
  )}</ul>`;

import type { SiteFacts, Subject } from '../facts/site-facts';
import { type Content, isEmpty, type Markup, markup } from './markup';
import { breakable, code, joined, type Root, type Term, terms } from './parts';
import { capital, time } from './words';

export interface Page {
  /** Left out for the home page. */
  subject?: Subject;
  /** A link to what holds it. */
  within?: Content;
  description?: string;
  figures?: Term[];
  /** An empty one is left out. */
  sections: Term[];
  file?: string;
}

// Browsers disagree on whether a page opened from a file has a 'self'.
const POLICY =
  "default-src 'none'; script-src 'self' file:; style-src 'self' file:; img-src data:; base-uri 'none'; form-action 'none'";

const LOGO = markup`
  <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" aria-hidden="true">
    <rect width="24" height="24" rx="6" fill="#0b6e7f"/>
    <path d="M6 8h12M6 12h8M6 16h4" stroke="#fff" stroke-width="2" stroke-linecap="round"/>
  </svg>`;
const ICON = `data:image/svg+xml,${encodeURIComponent(LOGO.text)}`;

/** The script reveals it, since it does nothing without one. */
const SEARCH = markup`
  <div class="search" role="search" hidden>
    <input type="text" role="combobox" aria-label="Search the catalog" aria-autocomplete="list"
      aria-expanded="false" aria-controls="hits" aria-keyshortcuts="/" autocomplete="off"
      autocapitalize="off" spellcheck="false" placeholder="Search tables and columns">
    <kbd aria-hidden="true">/</kbd>
    <div class="found">
      <div id="hits" role="listbox" aria-label="Results" tabindex="-1"></div>
      <p role="status"></p>
    </div>
  </div>`;

const anchor = (title: string): string => title.toLowerCase().replaceAll(' ', '-');

const section = ([title, content]: Term): Markup =>
  markup`<section id="${anchor(title)}"><h2>${title}</h2>${content}</section>`;

function footer({ commit, warehouse }: SiteFacts, file?: string): Content {
  const { name, readAt } = warehouse;
  return joined(
    [
      file && ['Defined in ', code(file)],
      commit && ['Commit ', code(commit.slice(0, 7))],
      name && [`Counts from ${name}`, readAt && [', ', time(readAt)]],
      'Made by Headrace',
    ],
    ' · ',
  );
}

export function documentOf(facts: SiteFacts, page: Page): string {
  const { subject, within, description, figures = [], file } = page;
  const root: Root = subject ? '../' : '';
  const kind = subject?.kind ?? 'catalog';
  const sections = page.sections.filter(([, content]) => !isEmpty(content));
  return markup`
    <!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${POLICY}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta name="color-scheme" content="light dark">
      <title>${subject?.name ?? 'Catalog'} · ${facts.title}</title>
      <link rel="icon" href="${ICON}">
      <link rel="stylesheet" href="${root}site.css">
      <script defer src="${root}site.js"></script>
    </head>
    <body>
      <a class="skip" href="#content">Skip to the content</a>
      <header class="bar">
        <div><a class="home" href="${root}index.html">${LOGO}<span>${facts.title}</span></a>${SEARCH}</div>
      </header>
      <main id="content" tabindex="-1">
        <header>
          <p class="kind"><span class="subject ${kind}">${capital(kind)}</span>${within && [' in ', within]}</p>
          <h1>${breakable(subject?.name ?? facts.title)}</h1>
          ${description && markup`<p class="lead">${description}</p>`}
          ${terms(figures, 'figures')}
        </header>
        ${
          sections.length > 1 &&
          markup`<nav aria-label="On this page">${sections.map(
            ([title]) => markup`<a href="#${anchor(title)}">${title}</a>`,
          )}</nav>`
        }
        ${sections.map(section)}
      </main>
      <footer>${footer(facts, file)}</footer>
    </body>
    </html>`.text;
}

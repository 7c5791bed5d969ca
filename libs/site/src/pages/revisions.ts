import type { Revision, TableFacts } from '../facts/site-facts';
import { type Content, type Markup, markup } from '../html/markup';
import { code, notes, tag } from '../html/parts';
import { day, time } from '../html/words';

const TONES: Record<string, string> = { safe: 'good', migrates: 'notable' };

const change = ({ effect, column, message, rule }: Revision['changes'][number]): Markup => markup`
  <li>
    ${tag(effect, TONES[effect] ?? 'bad')}
    <span>${column !== null && !message.includes(column) && [code(column), ': ']}${message} <i>[${rule}]</i></span>
  </li>`;

const revision = ({ commit, date, author, subject, changes, note }: Revision): Markup => markup`
  <li>
    ${time(date, day)}
    <div>
      <p><b>${subject}</b> <i>${author} · ${code(commit.slice(0, 7))}</i></p>
      ${changes.length > 0 && markup`<ul>${changes.map(change)}</ul>`}
      ${notes([note])}
    </div>
  </li>`;

export const revisionsOf = ({ revisions, revisionNotes }: TableFacts): Content => [
  revisions.length > 0 && markup`<ol class="revisions">${revisions.map(revision)}</ol>`,
  notes(revisionNotes),
];

import { count, figure } from '@headrace/base';
import type { Run } from '../facts/site-facts';
import { type Content, type Markup, markup } from '../html/markup';
import { grid, lines, notes } from '../html/parts';
import { day, minute, time } from '../html/words';
import type { Site } from './site';

/** The earlier runs are folded away. */
const MOST_LISTED = 10;
const TALLEST = 64;
/** A few runs get bars as slim as this many would. */
const FEWEST_SLOTS = 20;

const WRITES: Record<string, string> = {
  replace: 'replaced the table',
  append: 'appended',
  partitions: 'replaced some partitions',
  merge: 'merged',
};

/** A bar for each run, the oldest first. A run that rejected nothing gets a grey stub. */
function chart(newestFirst: Run[]): Markup {
  const runs = newestFirst.toReversed();
  const most = Math.max(...runs.map(({ rejected }) => rejected));
  const slot = 100 / runs.length;
  const width = 60 / Math.max(runs.length, FEWEST_SLOTS);
  const bars = runs.map(({ started, read, rejected }, index) => {
    const height = rejected === 0 ? 2 : Math.max(4, Math.round((TALLEST * rejected) / most));
    return markup`
      <rect class="${rejected === 0 ? 'clean' : 'rejected'}" rx="1" width="${width.toFixed(2)}%"
        x="${((index + 0.5) * slot - width / 2).toFixed(2)}%" y="${TALLEST - height}" height="${height}">
        <title>${minute(started)}: ${figure(rejected)} of ${count(read, 'row')} rejected</title>
      </rect>`;
  });
  const summary = `Rejected rows, oldest run first: ${runs.map(({ rejected }) => rejected).join(', ')}`;
  return markup`
    <figure class="chart">
      <figcaption>
        <b>Rejected rows in the last ${runs.length} runs</b>
        <span>${most === 0 ? 'None' : `At most ${figure(most)}`}</span>
      </figcaption>
      <svg height="${TALLEST}" role="img" aria-label="${summary}">${bars}</svg>
      <div>${time(runs[0]!.started, day)}${time(runs.at(-1)!.started, day)}</div>
    </figure>`;
}

/** The runs of a pipeline, or those that wrote `table`. */
export function runsOf(site: Site, runs: Run[], table?: string): Content {
  const { warehouse } = site.facts;
  const rows = runs.map((run) => {
    const written = run.written
      .filter((each) => table === undefined || each.table === table)
      .map((each) => [
        site.mention(table ? 'pipeline' : 'table', table ? run.pipeline : each.table),
        markup` <i>${count(each.rows, 'row')}, ${WRITES[each.write] ?? each.write}</i>`,
      ]);
    return markup`
      <tr>
        <th scope="row" title="Run ${run.id}">${time(run.started)}</th>
        <td>${lines(written)}</td>
        <td data-label="read">${figure(run.read)}</td>
        <td data-label="rejected" class="${run.rejected > 0 && 'rejected'}">${figure(run.rejected)}</td>
      </tr>`;
  });
  const earlier = rows.splice(MOST_LISTED);
  const headings = ['Started', table ? 'Written by' : 'Wrote', 'Read', 'Rejected'];
  const isQuiet = warehouse.name !== undefined && runs.length + warehouse.notes.length === 0;
  return [
    runs.length > 1 && chart(runs),
    grid('runs', headings, rows),
    earlier.length > 0 &&
      markup`
      <details>
        <summary>${count(earlier.length, 'earlier run')}</summary>${grid('runs', headings, earlier)}
      </details>`,
    notes([isQuiet && `No run is recorded in ${warehouse.name}.`, ...warehouse.notes]),
  ];
}

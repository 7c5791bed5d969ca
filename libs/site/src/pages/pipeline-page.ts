import { figure } from '@headrace/base';
import type { Parameter } from '@headrace/catalog';
import type { PipelineFacts } from '../facts/site-facts';
import type { Page } from '../html/document';
import { type Markup, markup } from '../html/markup';
import { block, code, codes, grid, terms } from '../html/parts';
import { day, time } from '../html/words';
import { lineageOf } from '../lineage/lineage';
import { runsOf } from './runs';
import { deployedTo } from './settings';
import type { Site } from './site';

function flag(site: Site, parameter: Parameter): Markup {
  const { name, type, help, required, choices, default: value } = parameter;
  const shown =
    value !== undefined && type === 'table' ? site.mention('table', value) : code(value);
  return markup`
    <tr>
      <th scope="row">--${name}</th>
      <td>${type}${required && markup` <i>required</i>`}</td>
      <td>
        ${help}
        ${choices && markup`<small>One of ${codes(choices)}</small>`}
        ${shown && markup`<small>Default ${shown}</small>`}
      </td>
    </tr>`;
}

export function pipelinePage(site: Site, facts: PipelineFacts): Page {
  const { name, file, description, examples, flags, environments, runs } = facts;
  const subject = { kind: 'pipeline', name } as const;
  const commands = examples.map((example) => `headrace run ${name} ${example}`).join('\n');
  const rows = flags.map((each) => flag(site, each));
  const [last] = runs;
  return {
    subject,
    file,
    description,
    figures: last && [
      ['Last run', time(last.started, day)],
      ['Rows read', figure(last.read)],
      ['Rejected', figure(last.rejected)],
    ],
    sections: [
      ['Lineage', lineageOf(site.graph, subject)],
      ['Runs', runsOf(site, runs)],
      ['Flags', grid('fields', ['Flag', 'Type', 'Description'], rows)],
      ['Examples', commands && block(commands, 'Commands')],
      ['Details', terms([deployedTo(environments)])],
    ],
  };
}

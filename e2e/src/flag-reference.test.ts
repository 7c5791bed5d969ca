import { expect, it } from 'vitest';
import { headrace, scratch } from '@headrace/test-support';

/** Those that come with Headrace, so that adding one of your own makes nothing stale. */
const PIPELINES = ['csv-load', 'json-load', 'address-match', 'daily-revenue'];

async function output(args: string[]) {
  const { status, stdout, stderr } = await headrace(args, { cwd: scratch() });
  expect(status, stderr).toBe(0);
  return stdout;
}

/** A help text in its parts. Each section is a list of terms, each with its description. */
async function helpOf(words: string[]) {
  const text = await output([...words, words[0] === 'run' ? '--help-all' : '--help']);
  const [usage, description, ...rest] = text.trim().split('\n\n');
  const sections = new Map(
    rest
      .filter((block) => /^.*:\n {2}/.test(block))
      .map((block) => {
        const [heading, ...entries] = block.replace(/\n {3,}/g, ' ').split('\n  ');
        return [heading.slice(0, -1), entries.map((entry) => entry.split(/ {2,}/))];
      }),
  );
  return {
    words,
    usage: usage.replace('Usage: ', ''),
    description: description.replaceAll('\n', ' '),
    sections,
  };
}

async function commandsUnder(words: string[]) {
  if (words.join() === 'run') return Promise.all(PIPELINES.map((name) => helpOf(['run', name])));
  const help = await helpOf(words);
  const names = help.sections.get('Commands')?.map(([term]) => term.split(' ')[0]);
  if (!names) return [help];
  const commands = [];
  for (const name of names.filter((each) => each !== 'help'))
    commands.push(...(await commandsUnder([...words, name])));
  return commands;
}

const plain = (text: string) =>
  text.replace(/`[^`]*`|(?<![\w-])--[a-z][a-z-]*|[*<|\\]/g, (found) =>
    found.startsWith('`') ? found : found.length > 1 ? `\`${found}\`` : `\\${found}`,
  );

function table(entries: string[][], heading = 'Flag') {
  const rows = entries
    .filter(([term]) => !term.includes('--help'))
    .map(([term, text]) => `| \`${term.replaceAll('|', '\\|')}\` | ${plain(text)} |`);
  return rows.length ? [[`| ${heading} | Meaning |`, '| --- | --- |', ...rows].join('\n')] : [];
}

const isShared = (heading: string) => !/^(Flags of|Examples|Arguments)/.test(heading);

function sectionOf({ words, usage, description, sections }) {
  const isRun = words[0] === 'run';
  const flags = [...sections].filter(([heading]) =>
    isRun ? heading.startsWith('Flags of') : isShared(heading),
  );
  return [
    `## ${words.join(' ')}`,
    plain(description),
    ['```shell', ...sections.get('Examples').map((parts) => parts.join('  ')), '```'].join('\n'),
    `Usage: \`${usage}\``,
    ...table(sections.get('Arguments') ?? [], 'Argument'),
    ...table(flags.flatMap(([, entries]) => entries)),
    ...(isRun ? ['It also takes the [flags of every run](#flags-of-every-run).'] : []),
  ];
}

it('docs/flags.md is generated from the command’s help', async () => {
  const commands = await commandsUnder([]);
  const shared = [...commands.find(({ words }) => words[0] === 'run').sections].filter(
    ([heading]) => isShared(heading),
  );
  const page = [
    '# Flag reference',
    'Every command, with its arguments and flags. A flag can also be [set as a variable or in a file](command.md#settings).\n`npm run docs` generates this page from the command’s `--help`.',
    commands.map(({ words }) => `[${words.join(' ')}](#${words.join('-')})`).join(' ·\n'),
    ...commands.flatMap(sectionOf),
    '## Flags of every run',
    '`headrace run PIPELINE --help` lists the first table, and `--help-all` lists them all.',
    ...shared.flatMap(([heading, entries]) => [
      ...(heading === 'Options' ? [] : [`### ${heading}`]),
      ...table(entries),
    ]),
  ];
  await expect(`${page.join('\n\n')}\n`).toMatchFileSnapshot('../../docs/flags.md');
});

it('the JSON Schema of the config file is generated from the flags', async () => {
  await expect(await output(['schema', 'config', ...PIPELINES])).toMatchFileSnapshot(
    '../../libs/catalog/json-schemas/config.json',
  );
});

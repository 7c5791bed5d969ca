import fc from 'fast-check';
import { expect, it } from 'vitest';
import { isUserError } from '@headrace/base';
import { storedColumns } from './carried';
import { withEarlierNames } from './missed-versions';
import { swapLabels } from './swaps';
import type { Table } from './table';

const NAMES = ['a', 'b', 'c', 'd', 'e'];

// Each of three places keeps its column, perhaps under another name, or loses it, or gets a new one.
const edit = fc.record({
  names: fc.option(fc.shuffledSubarray(NAMES, { minLength: 3, maxLength: 3 }), { freq: 3 }),
  toggled: fc.option(fc.nat(2), { freq: 2 }),
});

const tableOf = (columns) =>
  ({
    id: 'd.t',
    fields: columns.map(({ name, was }) => ({ name, was, type: 'STRING', mode: 'NULLABLE' })),
  }) as Table;

it('gives in one step what each version in turn would give, or refuses', () => {
  const outcomes = { followed: 0, refused: 0 };
  const property = fc.property(fc.array(edit, { minLength: 2, maxLength: 5 }), (edits) => {
    let born = 0;
    let places = NAMES.slice(0, 3).map((name) => ({ name, value: born++, was: undefined }));
    const states = [{ columns: places, dropped: [] }];
    const present = () => places.filter(({ value }) => value !== undefined);
    for (const { names, toggled } of edits) {
      // Each version withdraws the `was` of the one before.
      places = places.map(({ name, value }, at) => {
        const next = names?.[at] ?? name;
        return {
          name: next,
          value,
          was: value !== undefined && next !== name ? [{ name }] : undefined,
        };
      });
      states.push({ columns: present(), dropped: [] });
      if (toggled === null) continue;
      const { name, value } = places[toggled];
      places = places.map((each) => ({ ...each, was: undefined }));
      places[toggled].value = value === undefined ? born++ : undefined;
      states.push({ columns: present(), dropped: value === undefined ? [] : [name] });
    }

    // The same swap twice in a row is one swap that was left in the file.
    const labels = states.map(({ columns }) => swapLabels(tableOf(columns)));
    fc.pre(labels.slice(1).every((own, at) => !Object.keys(own).some((key) => key in labels[at])));

    for (const start of states.keys()) {
      const span = states.slice(start);
      const tables = span.map(({ columns }) => tableOf(columns));
      const approvals = span
        .slice(1)
        .flatMap(({ dropped }) => dropped)
        .map((column) => ({ table: 'd.t', rule: 'column-removed', column, reason: 'Gone.' }));
      let wanted: Table;
      try {
        wanted = withEarlierNames(tables.at(-1), tables.slice(0, -1), approvals);
      } catch (error) {
        if (!isUserError(error) || span.length <= 2) throw error;
        outcomes.refused++;
        continue;
      }
      if (span.length > 2) outcomes.followed++;
      // Also from where a failed deploy may have left the table.
      for (const [at, { columns }] of span.entries()) {
        const found = storedColumns(tables[at], wanted);
        const values = columns.map(({ value }) => value);
        expect(wanted.fields.map((to) => values[tables[at].fields.indexOf(found.get(to))])).toEqual(
          span.at(-1).columns.map(({ value }) => (values.includes(value) ? value : undefined)),
        );
      }
    }
  });
  fc.assert(property, { numRuns: 300, seed: 17 });
  expect(outcomes.followed).toBeGreaterThan(200);
  expect(outcomes.refused).toBeGreaterThan(200);
});

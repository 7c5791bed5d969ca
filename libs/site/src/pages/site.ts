import { count } from '@headrace/base';
import { type Dataset, datasetOf, type Field } from '@headrace/catalog';
import type { SiteFacts, Subject } from '../facts/site-facts';
import type { Content } from '../html/markup';
import { code, link, type Listed } from '../html/parts';
import { Graph } from '../lineage/graph';

type Described = Listed & { fields?: Field[] };

/** The facts, with the look-ups that pages need. */
export class Site {
  readonly graph: Graph;
  /** Everything that has a page. */
  readonly subjects: Described[];
  private readonly names: Set<string>;
  private readonly datasets: Map<string, Dataset>;

  constructor(readonly facts: SiteFacts) {
    this.graph = new Graph(facts.edges);
    this.datasets = new Map(facts.datasets.map(({ dataset }) => [dataset.name, dataset]));
    this.subjects = [
      ...facts.tables.map(({ table: { id, description, fields }, rows }): Described => {
        const size = rows === undefined ? undefined : count(rows, 'row');
        return { kind: 'table', name: id, description, fields, size };
      }),
      ...facts.views.map(({ view: { id, description }, fields }): Described => {
        return { kind: 'view', name: id, description, fields };
      }),
      ...facts.pipelines.map(({ name, description }): Described => {
        return { kind: 'pipeline', name, description };
      }),
      ...facts.buckets.map(({ bucket: { name } }): Described => ({ kind: 'bucket', name })),
      ...facts.datasets.map(({ dataset: { name, description } }): Described => {
        return { kind: 'dataset', name, description };
      }),
    ];
    this.names = new Set(this.subjects.map(({ kind, name }) => `${kind} ${name}`));
  }

  all(kind: Subject['kind']): Listed[] {
    return this.subjects.filter((subject) => subject.kind === kind);
  }

  /** The tables and views of a dataset. */
  inside(dataset: string): Listed[] {
    return this.subjects.filter(({ name, kind }) => {
      return (kind === 'table' || kind === 'view') && name.startsWith(`${dataset}.`);
    });
  }

  /** The tables with a foreign key to this one. */
  referrersOf(id: string): string[] {
    return this.facts.tables.flatMap(({ table }) =>
      table.foreignKeys?.some((key) => key.table === id) ? table.id : [],
    );
  }

  /** The dataset that holds a table or a view. */
  holder(id: string): Dataset | undefined {
    return this.datasets.get(datasetOf(id));
  }

  /** A link, or the bare name of what has no page. */
  mention(kind: Subject['kind'], name: string): Content {
    return this.names.has(`${kind} ${name}`) ? link({ kind, name }) : code(name);
  }
}

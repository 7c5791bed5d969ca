import { AnnotationMetadataEntryType, App } from 'cdktf';
import {
  Catalog,
  type CatalogContents,
  type Environment,
  readCatalog,
  readEnvironments,
} from '@headrace/catalog';
import { GoogleStack } from './google/google-stack';
import { LocalStack } from './local-stack';
import { withoutTraces } from './terraform/without-traces';
import { type JudgedView, judgeViews } from './views/judged-views';

export interface Sources {
  catalogFolder: string;
  environments: Environment[];
  /** What the folder holds, if it has been read already. */
  catalog?: CatalogContents;
  /** From `judgeViews`. Only a catalog without views can do without. */
  views?: JudgedView[];
}

/** The nearest catalog and its environments, unless HEADRACE_SCHEMAS or HEADRACE_ENVIRONMENTS say otherwise. */
export function sourcesFromEnvironment(): Sources {
  return {
    catalogFolder: new Catalog(process.env['HEADRACE_SCHEMAS'] || undefined).folder,
    environments: readEnvironments(),
  };
}

/** Reads the catalog, and has the analyser judge its views. Fails with the errors of `schema check`. */
export async function judged(sources: Sources): Promise<Required<Sources>> {
  const catalog = readCatalog(sources.catalogFolder);
  return { ...sources, catalog, views: await judgeViews(catalog) };
}

/** Catalog in, stacks out. Fails with the findings of `schema check` if the catalog has errors. */
export function createApp(sources: Sources, outdir?: string): App {
  const { catalogFolder, environments, catalog = readCatalog(catalogFolder), views = [] } = sources;
  if (views.length !== catalog.views.length) throw new Error('The views have not been judged.');
  const app = new App({ outdir });
  withoutTraces(() => {
    for (const environment of environments) new GoogleStack(app, environment, catalog, views);
    new LocalStack(app, catalogFolder, catalog);
  });
  return app;
}

/** What `cdktf synth` would warn of. */
export function warningsOf(app: App): string[] {
  return app.node
    .findAll()
    .flatMap(({ node }) => node.metadata)
    .filter(({ type }) => type === (AnnotationMetadataEntryType.WARN as string))
    .map(({ data }) => String(data));
}

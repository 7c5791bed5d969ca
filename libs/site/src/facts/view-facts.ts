import { relative } from 'node:path';
import { type CatalogContents, refuseErrors } from '@headrace/catalog';
import type { ViewFacts } from './site-facts';

interface ViewReading {
  views: ViewFacts[];
  /** For every view, the catalog's tables and views that it reads. */
  reads: Map<string, string[]>;
}

/** Fails with the findings of a view that has errors. Without views, the analyser is not loaded. */
export async function readViews(folder: string, catalog: CatalogContents): Promise<ViewReading> {
  if (catalog.views.length === 0) return { views: [], reads: new Map() };
  const { openAnalyser, resolveViews } = await import('@headrace/views');
  const resolved = resolveViews(await openAnalyser(), catalog);
  refuseErrors([...resolved.values()].flatMap(({ findings }) => findings));

  const views = catalog.views.map((view): ViewFacts => {
    const { fields, reads, mentions } = resolved.get(view.id)!;
    const inside = new Set(reads.map((id) => id.toLowerCase()));
    const outside = mentions.flatMap(({ name }) => (inside.has(name.toLowerCase()) ? [] : name));
    const file = relative(folder, view.path).replaceAll('\\', '/');
    return { file, view: { ...view, path: file }, fields, readsOutside: [...new Set(outside)] };
  });
  return { views, reads: new Map(catalog.views.map(({ id }) => [id, resolved.get(id)!.reads])) };
}

import { SCRIPT, STYLES } from './browser.generated';
import { pagePath } from './facts/page-path';
import type { SiteFacts } from './facts/site-facts';
import { documentOf, type Page } from './html/document';
import { bucketPage } from './pages/bucket-page';
import { datasetPage } from './pages/dataset-page';
import { homePage } from './pages/home-page';
import { pipelinePage } from './pages/pipeline-page';
import { Site } from './pages/site';
import { tablePage } from './pages/table-page';
import { viewPage } from './pages/view-page';
import { indexFiles } from './search/index-files';

/** Every file of the site, one at a time, so that a large site is never in memory whole. */
export function* siteFiles(facts: SiteFacts): Generator<[path: string, text: string]> {
  const site = new Site(facts);
  const file = (page: Page): [string, string] => [
    page.subject ? pagePath(page.subject) : 'index.html',
    documentOf(facts, page),
  ];
  yield file(homePage(site));
  yield ['site.css', STYLES];
  yield ['site.js', SCRIPT];
  for (const each of facts.datasets) yield file(datasetPage(site, each));
  for (const each of facts.tables) yield file(tablePage(site, each));
  for (const each of facts.views) yield file(viewPage(site, each));
  for (const each of facts.pipelines) yield file(pipelinePage(site, each));
  for (const each of facts.buckets) yield file(bucketPage(site, each));
  yield* indexFiles(site.subjects);
}

export { pagePath } from './facts/page-path';
export type { SiteFacts } from './facts/site-facts';
export { siteFiles } from './site-files';

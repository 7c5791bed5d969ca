export { pagePath } from './facts/page-path';
export type { SiteFacts } from './facts/site-facts';

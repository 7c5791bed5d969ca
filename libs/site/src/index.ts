export type { SiteFacts } from './facts/site-facts';
export { siteFiles } from './site-files';
export { gatherFacts } from './facts/gather-facts';
export { serveSite } from './folder/serve-site';
export { refuseOthersFolder, writeSite } from './folder/site-folder';

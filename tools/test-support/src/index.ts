export { headrace, queryRows, startHeadrace } from './command';
export { publicData, scratch, workspaceRoot, writeFiles } from './files';
export { commit, git, repository } from './git';
export { lacks } from './programs';
export { fakeServer } from './fake-server';
export { protoFaults } from './protos';
export { fakeWarehouse } from './fake-warehouse';
export { browserTab, lacksBrowser } from './browser';
export { typeErrors } from './type-errors';

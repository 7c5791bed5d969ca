export { type Analyser, openAnalyser } from './analyser/analyser';
export { type ResolvedView, resolveViews, type ViewSources } from './check/resolve-views';
export { portableQuery, stampedQuery } from './deploy/portable-query';
export { viewsAsTables } from './evaluate/load-views';
export { readLocalViews } from './evaluate/local-views';
export { viewOnRows } from './evaluate/view-on-rows';
export { judgeComparison } from './diff/judge-comparison';

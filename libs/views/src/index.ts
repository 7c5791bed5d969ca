export { type Analyser, openAnalyser } from './analyser/analyser';

export { pipeline } from './pipeline';
export { table } from './table';

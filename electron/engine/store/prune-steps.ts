export { freePages } from './prune.ts';

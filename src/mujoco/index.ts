export { type MjDataLike, type MjModelLike, MODEL_ARRAYS, type ModelArray } from './arrays.js';
export type * from './types.js';

export { type MjDataLike, type MjModelLike, MODEL_ARRAYS, type ModelArray } from './arrays.js';
export { loadMujocoModel } from './load-model.js';
export type * from './types.js';

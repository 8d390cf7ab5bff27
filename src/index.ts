export { type ErrorCode, ManyviewError } from './api/errors.js';
export type * from './api/types.js';

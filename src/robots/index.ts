export { loadRobot } from './load-robot.js';
export type * from './types.js';

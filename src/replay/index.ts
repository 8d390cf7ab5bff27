export { replayAssets } from './assets.js';
export type { Keyframe } from './keyframe.js';
export type { PlayerOptions } from './options.js';
export { parseReplay } from './parse.js';
export { Player } from './player.js';

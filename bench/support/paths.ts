import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
/** Other people's data, read in place. It may be absent. */
export const shared = join(root, '../shared');
export const output = join(root, 'out/bench');

/** Chooses the meshes on an edge that do without their tile's scissor, and so share calls across scenes. */
import { CullState, LevelFlag, LevelRecord } from '../../src/draw/cull/records';
import { int } from '../memory';
import { areaOf, coveredPixels, projectBox, rectangle } from './screen-bounds';

/** Rasterising this many pixels of other tiles, only to discard them, still costs less than a call. */
const MAX_SPILLED_PIXELS: f32 = 1024;

/** `x`, `y`, `z` and `origin` are the columns of the mesh's model-view matrix. */
export function maySpill(state: usize, level: usize, box: usize, x: v128, y: v128, z: v128, origin: v128): bool {
  const needed = LevelFlag.Surface | LevelFlag.Pulled;
  if (!int(state, CullState.AllowsSpills) || (int(level, LevelRecord.Flags) & needed) !== needed) return false;
  return (
    projectBox(state, box, x, y, z, origin) && areaOf(rectangle) - areaOf(coveredPixels(state)) <= MAX_SPILLED_PIXELS
  );
}

import type { Scene } from '../../scene/scene.js';
import type { Camera } from './camera.js';

/** One picture to draw. Several may show the same scene. */
export interface View {
  readonly scene: Scene;
  readonly camera: Camera;
  readonly tile: number;
}

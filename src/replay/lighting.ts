import { mat4, vec3, vec4 } from 'gl-matrix';
import type { Light, Mat4, Renderer } from '../api/types.js';
import { DEFAULT_LIGHTS, HABITAT_AMBIENT } from '../habitat/common/default-lighting.js';
import type { RecordedLight } from './keyframe.js';

const HABITAT_LIGHTS = DEFAULT_LIGHTS.map(
  ({ direction, color }): RecordedLight => ({ vector: [...direction, 0], color }),
);

/** Keeps a scene's lights like a recording's. It touches none until there are some to set. */
export class Lighting {
  private readonly renderer: Renderer;
  private readonly scene: number;
  private readonly fallback?: RecordedLight[];
  private readonly cameraToWorld = mat4.create();
  private shown?: RecordedLight[];
  private onCamera: { id: number; light: RecordedLight }[] = [];

  constructor(renderer: Renderer, scene: number, habitatDefaults: boolean) {
    this.renderer = renderer;
    this.scene = scene;
    if (!habitatDefaults) return;
    this.fallback = HABITAT_LIGHTS;
    renderer.setEnvironment(scene, { ambient: HABITAT_AMBIENT });
    this.show(undefined);
  }

  show(recorded: RecordedLight[] | undefined): void {
    this.replace(recorded ?? this.fallback);
  }

  clear(): void {
    this.replace(undefined);
  }

  follow(view: Mat4): void {
    mat4.invert(this.cameraToWorld, Float32Array.from(view));
    for (const { id, light } of this.onCamera) this.renderer.updateLight(this.scene, id, this.inWorld(light));
  }

  private replace(lights: RecordedLight[] | undefined): void {
    if (lights === this.shown) return;
    this.shown = lights;
    this.onCamera = [];
    this.renderer.clearLights(this.scene);
    for (const light of lights ?? []) {
      // A direction of no length lights nothing.
      if (vec4.length(light.vector) < 1e-6) continue;
      const id = this.renderer.addLight(this.scene, this.inWorld(light));
      if (modelOf(light) === 'camera') this.onCamera.push({ id, light });
      if (modelOf(light) === 'object') {
        const message = 'A recorded light is relative to each object that it lights. It is placed in world space.';
        this.renderer.warn({ code: 'object-light', message });
      }
    }
  }

  private inWorld(light: RecordedLight): Light {
    const isPoint = light.vector[3] !== 0;
    const vector = [...light.vector.slice(0, 3), isPoint ? 1 : 0];
    if (modelOf(light) === 'camera') vec4.transformMat4(vector, vector, this.cameraToWorld);
    const color = light.color.slice(0, 3);
    return isPoint
      ? { type: 'point', position: vector.slice(0, 3), color }
      : { type: 'directional', direction: vec3.normalize([], vector), color };
  }
}

function modelOf({ model }: RecordedLight): string {
  return model?.toLowerCase() ?? 'global';
}

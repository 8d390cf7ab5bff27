import { mat4, quat } from 'gl-matrix';
import type { Appearance, Renderer } from 'manyview/node';

interface Placement extends Appearance {
  y?: number;
  /** The model's turn in degrees, from facing +Z towards +X. */
  turn?: number;
  scale?: number;
}

/** Teal, coral, blue, ochre, rose, sage and sky. */
const HUES = [178, 12, 218, 40, 350, 150, 200];

/** One scene, with a hue to build its colours on and random numbers that are the same on every run. */
export class Stage {
  private readonly hue: number;
  private seed: number;

  constructor(
    readonly renderer: Renderer,
    readonly scene: number,
  ) {
    this.seed = Math.imul(scene + 7, 0x9e3779b1);
    this.hue = HUES[scene % HUES.length];
  }

  put(name: string, x: number, z: number, { y = 0, turn = 0, scale = 1, ...appearance }: Placement = {}): number {
    const node = this.renderer.addMeshHierarchy(this.scene, name, appearance);
    const rotation = quat.fromEuler(quat.create(), 0, turn, 0);
    const matrix = mat4.fromRotationTranslationScale(mat4.create(), rotation, [x, y, z], [scale, scale, scale]);
    this.renderer.setTransformation(this.scene, node, matrix);
    return node;
  }

  daylight(): void {
    const { renderer, scene } = this;
    const direction = [this.between(-0.22, -0.05), -0.7, -0.7];
    renderer.setEnvironment(scene, { ambient: 0.24 });
    renderer.addLight(scene, { type: 'directional', direction, color: [0.98, 0.9, 0.76], shadow: true });
    renderer.addLight(scene, { type: 'directional', direction: [-1, -0.25, 0.1], color: [0.2, 0.24, 0.32] });
  }

  /** Moonlight, and a warm lamp at the given place. */
  night(x: number, y: number, z: number): void {
    const { renderer, scene } = this;
    renderer.setEnvironment(scene, { ambient: 0.04 });
    renderer.addLight(scene, {
      type: 'directional',
      direction: [-0.3, -0.75, -0.6],
      color: [0.16, 0.2, 0.38],
      shadow: true,
    });
    renderer.addLight(scene, { type: 'point', position: [x, y, z], color: [3.2, 2.1, 1] });
  }

  /** A tint, `shift` degrees round the colour wheel from the scene's hue. Tints are linear. */
  tint(shift: number, saturation: number, lightness: number): number[] {
    const channel = (offset: number): number => {
      const sector = (offset + (this.hue + shift + 360) / 30) % 12;
      const ramp = Math.max(-1, Math.min(sector - 3, 9 - sector, 1));
      return (lightness - saturation * Math.min(lightness, 1 - lightness) * ramp) ** 2.2;
    };
    return [channel(0), channel(8), channel(4), 1];
  }

  between(low: number, high: number): number {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0;
    return low + ((high - low) * this.seed) / 2 ** 32;
  }

  pick<Item>(...items: Item[]): Item {
    return items[Math.floor(this.between(0, items.length))];
  }
}

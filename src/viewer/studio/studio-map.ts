import type { Pixels, Renderer } from '../../index.js';

/** The name of the environment map in a renderer. */
export const STUDIO_MAP = 'manyview:studio';

const [WIDTH, HEIGHT] = [256, 128];
const DEGREE = Math.PI / 180;

/** A bright panel. Angles are in degrees, and the azimuth runs from +Z, where the camera stands, towards +X. */
interface Softbox {
  azimuth: number;
  elevation: number;
  halfWidth: number;
  halfHeight: number;
  radiance: number[];
}

const SOFTBOXES: Softbox[] = [
  { azimuth: -48, elevation: 38, halfWidth: 22, halfHeight: 17, radiance: [2.6, 2.5, 2.35] },
  { azimuth: 72, elevation: 12, halfWidth: 9, halfHeight: 30, radiance: [1.3, 1.4, 1.6] },
  { azimuth: 175, elevation: 48, halfWidth: 40, halfHeight: 9, radiance: [1.5, 1.5, 1.5] },
];

/** Gives a renderer a photographer's studio to reflect, without which a metal is one flat grey. */
export function addStudioMap(renderer: Renderer): Promise<void> {
  return renderer.addEnvironmentMap(STUDIO_MAP, studioPixels());
}

function studioPixels(): Pixels {
  const data = new Float32Array(WIDTH * HEIGHT * 4).fill(1);
  for (let row = 0; row < HEIGHT; row++) {
    const elevation = 90 - (180 * (row + 0.5)) / HEIGHT;
    // A dark floor under light walls: the horizon between them is what makes a reflection read as one.
    const room = 0.1 + 0.16 * smoothstep(-12, 4, elevation) + 0.1 * smoothstep(10, 80, elevation);
    for (let column = 0; column < WIDTH; column++) {
      // -Z is in the middle of the map, with +X to its right.
      const azimuth = 360 - (360 * (column + 0.5)) / WIDTH;
      const coverages = SOFTBOXES.map((box) => coverage(box, azimuth, elevation));
      for (let channel = 0; channel < 3; channel++) {
        const panels = SOFTBOXES.reduce((sum, { radiance }, box) => sum + radiance[channel] * coverages[box], 0);
        data[(row * WIDTH + column) * 4 + channel] = room + panels;
      }
    }
  }
  return { width: WIDTH, height: HEIGHT, data };
}

function coverage(box: Softbox, azimuth: number, elevation: number): number {
  const across = Math.abs(((azimuth - box.azimuth + 540) % 360) - 180) * Math.cos(elevation * DEGREE);
  const inside = (offset: number, half: number): number => 1 - smoothstep(half - 3, half + 3, offset);
  return inside(across, box.halfWidth) * inside(Math.abs(elevation - box.elevation), box.halfHeight);
}

function smoothstep(from: number, to: number, value: number): number {
  const share = Math.min(Math.max((value - from) / (to - from), 0), 1);
  return share * share * (3 - 2 * share);
}

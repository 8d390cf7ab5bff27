/** Sets up many small scenes in one renderer, and holds every output of their pictures against a ray cast. */
import { mat4 } from 'gl-matrix';
import type { Frame, MeshData, Renderer, RendererOptions } from '../../src/index.js';
import type { Geometry } from '../support/glb.js';
import { IDENTITY, testRenderer } from '../support/gpu.js';
import { pixelsOf } from '../support/meshes.js';
import { attributeAt, castRays, type Hit, normalAt, type Shot, trianglesOf } from './ray-cast.js';

export const ALL_OUTPUTS = ['color', 'depth', 'instanceId', 'semanticId', 'normal'] as const;

/** WebGPU's standard pattern. */
const SAMPLES = { 1: [[0, 0]], 4: [-1, 3, -3, 1].map((x, i) => [x / 8, (2 * i - 3) / 8]) };
const AROUND = [[0, 0], ...[-1, 1].flatMap((x) => [-1, 1].map((y) => [x, y]))];

export function meshOf({ positions, indices, normals, uvs }: Geometry, more: Partial<MeshData> = {}): MeshData {
  const floats = (values?: ArrayLike<number>) => values && Float32Array.from(values);
  const arrays = { positions: floats(positions), normals: floats(normals), uvs: floats(uvs) };
  return { ...arrays, indices: indices && Uint32Array.from(indices), ...more };
}

export const lookAt = (eye: number[], target = [0, 0, 0], up = [0, 1, 0]) => mat4.lookAt([], eye, target, up);
export const turned = (angle: number, axis: number[]) => mat4.fromRotation([], angle, axis);

/** A scene for each shot. A thing may have the texture 'ramp', whose red is u and whose green is v. */
export async function stage(shots: Shot[], options: RendererOptions, addTemplates?: (renderer: Renderer) => unknown) {
  const renderer = await testRenderer({ sceneCount: shots.length, colorSpace: 'passthrough', ...options });
  await renderer.addTexture(
    'ramp',
    pixelsOf(256, 256, (x, y) => [x, y, 255, 255]),
  );
  await addTemplates?.(renderer);
  const names = new Map<MeshData, string>();
  for (const [scene, { things, projection, view = IDENTITY }] of shots.entries()) {
    renderer.updateCamera(scene, projection, view);
    for (const { mesh, matrix = IDENTITY, template, inFile: _, ...appearance } of things) {
      if (!template && !names.has(mesh)) await renderer.addMesh(names.set(mesh, `mesh ${names.size}`).get(mesh), mesh);
      const node = renderer.addMeshHierarchy(scene, template ?? names.get(mesh), appearance);
      renderer.transformations(scene).set(matrix, node * 16);
    }
  }
  return renderer;
}

interface Tolerances {
  /** How far an edge may lie from its place, in pixels. A rasteriser snaps corners to 1/16 pixel. */
  margin?: number;
  /** A share of the depth. */
  depth?: number;
  samples?: 1 | 4;
}

/** Says for each shot and output how many pixels are wrong, with the first of them. */
export function faultsOf(frame: Frame, shots: Shot[], tolerances: Tolerances = {}): string[] {
  const { margin = 1 / 8, depth = 1e-3, samples = 1 } = tolerances;
  const { width, height } = frame;
  return shots.flatMap((shot, scene) => {
    const triangles = trianglesOf(shot);
    const castAround = ([x, y]: number[]) =>
      AROUND.map(([dx, dy]) => castRays(triangles, width, height, x + dx * margin, y + dy * margin));
    const centers = castAround([0, 0]);
    const sampled = samples === 1 ? [centers] : SAMPLES[samples].map(castAround);
    const wrong: Record<string, string[]> = {};
    for (let i = 0; i < width * height; i++) {
      const at = scene * width * height + i;
      const check = (output: string, isRight: boolean, actual: unknown, expected: unknown) => {
        if (isRight) return;
        wrong[output] ??= [];
        wrong[output].push(`at ${i % width},${Math.floor(i / width)} ${actual} for ${JSON.stringify(expected)}`);
      };
      const hits = centers.map((rays) => rays[i].find((hit) => alphaOf(hit) >= 0.5));
      for (const [output, idOf] of Object.entries(IDS)) {
        const ids = hits.map((hit) => (hit ? idOf(hit) : 0));
        if (frame[output]) check(output, ids.includes(frame[output][at]), frame[output][at], ids[0]);
      }
      if (hits.every((hit) => hit?.triangle === hits[0]?.triangle)) {
        const expected = hits[0]?.depth ?? 0;
        const actual = frame.depth?.[at];
        if (frame.depth) check('depth', Math.abs(actual - expected) <= Math.abs(expected) * depth, actual, expected);
        const normal = frame.normal?.subarray(at * 3, at * 3 + 3);
        const normals = normal && rangeOf(hits.map((hit) => (hit ? normalAt(hit) : [0, 0, 0])));
        if (normal) check('normal', isWithin(normal, normals, 0.005), normal, normals);
      }
      const color = frame.color?.subarray(at * 4, at * 4 + 3);
      const colors = color && colorRange(sampled, i, margin);
      if (colors) check('color', isWithin(color, colors, 2.5), color, colors);
    }
    return Object.entries(wrong).map(([output, all]) => `${shot.name}: ${all.length} wrong in ${output}, ${all[0]}`);
  });
}

const IDS = {
  instanceId: ({ triangle }: Hit) => triangle.node + 1,
  semanticId: ({ triangle: { thing, index } }: Hit) => thing.semanticId || (thing.mesh.semanticIds?.[index] ?? 0),
};

function alphaOf(hit: Hit): number {
  const { mesh, opacity = 1 } = hit.triangle.thing;
  return opacity * (mesh.colors ? attributeAt(hit, mesh.colors, 4, 3) : 1);
}

const uvAt = (hit: Hit, i: number) =>
  attributeAt(hit, hit.triangle.thing.mesh.uvs, 2, i) * (hit.triangle.thing.textureRepeat?.[i] ?? 1);

/** Over black, with flat shading. */
function composite(hits: Hit[]): number[] {
  const sum = [0, 0, 0];
  for (let i = 0, through = 255; i < hits.length && through > 0; through *= 1 - alphaOf(hits[i++])) {
    const { mesh, tint, texture } = hits[i].triangle.thing;
    for (let channel = 0; channel < 3; channel++) {
      const own = mesh.colors ? attributeAt(hits[i], mesh.colors, 4, channel) : 1;
      const texel = texture && channel < 2 ? fraction(uvAt(hits[i], channel)) : 1;
      sum[channel] += through * alphaOf(hits[i]) * own * texel * (tint?.[channel] ?? 1);
    }
  }
  return sum;
}

/** The least and the greatest colour of a pixel, or nothing where a filter may reach across the ramp's jump. */
function colorRange(sampled: Hit[][][][], pixel: number, margin: number): number[][] | undefined {
  const range = [0, 1].map(() => [0, 0, 0]);
  for (const around of sampled) {
    const rays = around.map((hits) => hits[pixel]);
    const textured = rays.map((hits) => hits.find((hit) => hit.triangle.thing.texture));
    if (textured.some(Boolean)) {
      if (!textured.every((hit) => hit?.triangle === textured[0]?.triangle)) return undefined;
      const [least, most] = rangeOf(textured.map((hit) => [uvAt(hit, 0), uvAt(hit, 1)]));
      const reach = (2 * Math.max(most[0] - least[0], most[1] - least[1])) / margin + 1 / 64;
      if (least.some((value) => Math.abs(value - Math.round(value)) < reach)) return undefined;
    }
    for (const [end, color] of rangeOf(rays.map(composite)).entries())
      for (let channel = 0; channel < 3; channel++) range[end][channel] += color[channel] / sampled.length;
  }
  return range;
}

const fraction = (value: number) => value - Math.floor(value);

function rangeOf(vectors: number[][]): number[][] {
  return [Math.min, Math.max].map((pick) => vectors.reduce((a, b) => a.map((value, i) => pick(value, b[i]))));
}

function isWithin(actual: ArrayLike<number>, [least, most]: number[][], tolerance: number): boolean {
  return least.every((value, i) => actual[i] >= value - tolerance && actual[i] <= most[i] + tolerance);
}

/** How much a mesh stands to gain from tracing: its triangles, discounted for what makes its rays costly. */
import { mat4 } from 'gl-matrix';
import { toAffine } from '../../math/affine.js';
import { BOX, Extent } from '../../math/box.js';
import type { Density, Hierarchy } from '../mesh.js';
import type { TemplateMesh } from '../template.js';

/** The tests that a ray makes in a well-formed mesh. Long, thin triangles or many layers make for more. */
const ORDINARY_COST = 24;
const IDENTITY = toAffine(mat4.create());

export function densityOf(box: Float64Array, indexCount: number, { cost }: Hierarchy): Density {
  return { box, triangles: indexCount / 3 / Math.max(1, cost / ORDINARY_COST) };
}

/** Has meshes of one space be traced all together or not at all. */
export function shareDensity(meshes: readonly TemplateMesh[]): void {
  const tracings = meshes.flatMap(({ mesh }) => mesh.tracing ?? []);
  const parts = new Set(tracings.map(({ density }) => density));
  if (parts.size < 2) return;
  const extent = new Extent();
  let triangles = 0;
  let area = 0;
  for (const part of parts) {
    extent.addBox(part.box, 0, IDENTITY, 0);
    triangles += part.triangles;
    area += areaOf(part.box);
  }
  const box = new Float64Array(BOX);
  extent.writeBox(box, 0);
  // A pixel casts a ray for each box that covers it.
  const raysPerPixel = Math.max(1, area / areaOf(box) || 1);
  const shared = { box, triangles: triangles / raysPerPixel };
  for (const tracing of tracings) tracing.density = shared;
}

function areaOf([, , , x, y, z]: Float64Array): number {
  return x * y + y * z + z * x;
}

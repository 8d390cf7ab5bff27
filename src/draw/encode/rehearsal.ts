/** A rehearsal goes through a draw with nothing recorded, to learn which pipelines it needs. */
import type { Level } from '../../assets/mesh.js';
import { cached } from '../../math/cached.js';
import { FlatMesh } from '../../scene/flat-mesh.js';
import { SETUP_PIXELS } from '../cull/records.js';
import { allowsSpills, type CullSettings } from '../cull/visible-instances.js';
import type { PassFormat } from '../pipelines/pass-format.js';
import { blends, Variant } from '../pipelines/variants.js';
import type { Drawing } from './drawing.js';

/** Takes any call, and gives itself as the result, so it serves as its own passes too. */
export const NULL_ENCODER: GPUCommandEncoder & GPURenderPassEncoder = new Proxy({} as typeof NULL_ENCODER, {
  get: () => () => NULL_ENCODER,
});

/**
 * Asks for what the meshes will need once cameras and things have moved: a rehearsal alone shows only what is in view
 * now. Mirrored instances and a camera within a solid are rare, and are left to that. Returns whether any may be traced.
 */
export function anticipate({ context, culler, variant }: Drawing, format: PassFormat): boolean {
  const { contents } = culler;
  const needs = new Map<Level, Set<number>>();
  let at = 0;
  for (const { meshes } of contents.flatScenes) {
    for (const { levels } of meshes) {
      const override = contents.records[at + FlatMesh.TextureOverride] ? Variant.TEXTURE_OVERRIDE : 0;
      const own = override | (contents.records[at + FlatMesh.Faded] ? Variant.FADED : 0);
      for (const level of culler.settings.lodError > 0 ? levels : [levels[0]])
        cached(needs, level, () => new Set()).add(own);
      at += FlatMesh.Words;
    }
  }

  let traces = false;
  for (const [level, owns] of needs) {
    for (const own of owns) {
      for (const way of waysToDraw(level, own, format, culler.settings)) {
        context.pipelines.mesh(level.batch, format, variant | own | way);
        traces ||= way === Variant.TRACED;
      }
    }
  }
  return traces;
}

function waysToDraw(
  { batch, mesh, solid, largeTriangles }: Level,
  own: number,
  format: PassFormat,
  settings: CullSettings,
): number[] {
  const outside = solid && !(own & Variant.FADED) ? Variant.FROM_OUTSIDE : 0;
  const mayTrace =
    mesh.tracing && !(own & Variant.FADED) && mesh.tracing.density.triangles >= settings.traceAbove * SETUP_PIXELS;
  const traced = mayTrace ? [Variant.TRACED] : [];
  if (format.isShadowMap) return batch.topology === 'triangles' ? [outside | Variant.COVERAGE, ...traced] : [];
  if (!blends(batch, own)) {
    const ways = [outside, ...traced];
    if (largeTriangles?.corners.length) ways.push(outside | Variant.UNSNAPPED);
    if (batch.pulled && batch.topology === 'triangles' && allowsSpills(settings)) ways.push(outside | Variant.SPILLS);
    return ways;
  }
  const stages = [...(format.hasColor ? [0] : []), ...(format.hasGeometry ? [Variant.COVERAGE] : [])];
  if (format.hasColor && !(own & Variant.FADED)) stages.push(Variant.OPAQUE_TEXELS);
  const sides =
    batch.doubleSided && batch.topology === 'triangles' ? [0, Variant.BACK_FACES, Variant.FRONT_FACES] : [0];
  return stages.flatMap((stage) => (stage === 0 ? sides : stage));
}

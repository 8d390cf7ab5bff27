/** Makes a mesh's coarser levels of detail, as further indices into its own vertices. */
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { type SimplifierFlags, MeshoptSimplifier as simplifier } from 'meshoptimizer/simplifier';
import type { VertexLayout } from '../../gpu/layouts.js';
import type { Triangles } from '../mesh.js';
import { measureDeviation } from './deviation.js';
import { ATTRIBUTES, Surface } from './surface.js';

interface Simplified {
  indices: Uint32Array;
  /** The geometric error, in the mesh's units. */
  error: number;
}

/** Each level aims at this share of the triangles before it. */
const STEP = 0.6;
/** Levels finer than this are slow to make, so they take two steps at a time, and no retries. */
const FINE_TRIANGLES = 2048;
const MIN_TRIANGLES = 8;
/** The largest error of any level, as a share of the mesh's size. */
const MAX_ERROR = 0.25;
/** A level is made from one this many times as fine: the time stays linear, and little error is handed down. */
const SOURCE_RATIO = 6;
/** How often vertices that strayed are pinned, and the level made again. */
const RETRIES = 3;
/** A retry pins one vertex for this many of a level's triangles. A few pins hold a thin part; all would use up the level. */
const TRIANGLES_PER_PIN = 24;

// The weights of normal, colour and UV. A change of 1 / weight over some distance counts as moving the surface by that distance.
const WEIGHTS = [0.1, 0.1, 0.1, 1, 1, 1, 1, 1];

// meshoptimizer's vertex flags.
const PINNED = 1;
const KEEP_SEAM = 2;

/** @param lockBorder For a chunk, whose neighbours may be drawn at another level. */
export function simplify(geometry: Triangles, layout: VertexLayout, lockBorder: boolean): Simplified[] {
  const surface = new Surface(geometry, layout);
  const { positions, onSeam, onBorder } = surface;
  const { attributes, weights } = varyingAttributes(surface.attributes);
  const size = simplifier.getScale(positions, 3);
  // Creases may go, or a mesh with flat normals could not be simplified at all.
  const flags: SimplifierFlags[] = ['Permissive', 'ErrorClamped', 'ErrorAbsolute', 'Sparse'];
  if (lockBorder) flags.push('LockBorder');

  /** The best of a few tries that reach about `target` indices, if any does. */
  const reduce = (source: Uint32Array, target: number, kept: Uint8Array): Simplified | undefined => {
    const locks = kept.map((seam) => seam * KEEP_SEAM);
    let best: Simplified | undefined;
    for (let attempt = 0; attempt <= RETRIES; attempt++) {
      const [indices, estimate] = simplifier.simplifyWithAttributes(
        source,
        positions,
        3,
        attributes,
        weights.length,
        weights,
        locks,
        target,
        MAX_ERROR * size,
        flags,
      );
      if (indices.length === 0 || indices.length > target / Math.sqrt(STEP)) break;
      const { distance, strays } = measureDeviation(surface, indices, Math.max(estimate, 1e-5 * size));
      if (best && distance >= best.error) break;
      best = { indices, error: distance };
      if (strays.length === 0 || target > FINE_TRIANGLES * 3) break;
      for (const vertex of sample(strays, target / 3 / TRIANGLES_PER_PIN)) locks[vertex] |= PINNED;
    }
    return best;
  };

  const hasSeams = onSeam.some((seam, vertex) => seam !== onBorder[vertex]);
  const levels: Simplified[] = [{ indices: surface.indices, error: 0 }];
  for (
    let triangles = coarser(surface.indices.length / 3);
    triangles >= MIN_TRIANGLES;
    triangles = coarser(triangles)
  ) {
    const target = triangles * 3;
    const source = levels.findLast(({ indices }) => indices.length >= target * SOURCE_RATIO) ?? levels[0];
    const previous = levels[levels.length - 1];
    let level = reduce(source.indices, target, onSeam);
    // A texture cut into many small charts holds a mesh rigid. Crossing them is then the lesser error.
    if (hasSeams && (!level || level.error > previous.error * (previous.indices.length / target) ** 1.5)) {
      const crossing = reduce(source.indices, target, onBorder);
      if (crossing && crossing.error < (level?.error ?? Infinity)) level = crossing;
    }
    if (!level) break;
    // A finer level with no less error is of no use.
    while (levels.length > 1 && levels[levels.length - 1].error >= level.error) levels.pop();
    levels.push(level);
  }
  levels.shift();
  for (const { indices } of levels) optimizeVertexCache(indices);
  return levels;
}

/** Leaves out the attributes that are the same everywhere, since each one costs the simplifier time. */
function varyingAttributes(all: Float32Array): { attributes: Float32Array; weights: number[] } {
  const varying = [...WEIGHTS.keys()].filter((column) => {
    for (let at = column; at < all.length; at += ATTRIBUTES) if (all[at] !== all[column]) return true;
    return false;
  });
  const { length } = varying.length > 0 ? varying : WEIGHTS.slice(0, 1);
  const attributes = new Float32Array((all.length / ATTRIBUTES) * length);
  for (let i = 0; i < attributes.length; i++)
    attributes[i] = all[Math.floor(i / length) * ATTRIBUTES + (varying[i % length] ?? 0)];
  return { attributes, weights: Array.from({ length }, (_, i) => WEIGHTS[varying[i] ?? 0]) };
}

/** Reorders triangles for a GPU's vertex cache, in place. */
function optimizeVertexCache(indices: Uint32Array): void {
  // meshoptimizer renumbers the vertices too, which is undone here.
  const [renumbered, used] = MeshoptEncoder.reorderMesh(indices, true, false);
  const original = new Uint32Array(used);
  for (let vertex = 0; vertex < renumbered.length; vertex++) {
    if (renumbered[vertex] < used) original[renumbered[vertex]] = vertex;
  }
  for (let i = 0; i < indices.length; i++) indices[i] = original[indices[i]];
}

function coarser(triangles: number): number {
  return Math.floor(triangles * (triangles * STEP ** 2 > FINE_TRIANGLES ? STEP ** 2 : STEP));
}

function sample(items: number[], count: number): number[] {
  const step = Math.ceil(items.length / Math.max(count, 1));
  return items.filter((_, i) => i % step === 0);
}

import { AFFINE, invertAffine, transformVector } from '../../math/affine.js';
import { type DrawItems, ITEM } from './draw-items.js';

/** Each mesh is set against this many of the largest, so that sorting stays linear in a cloud of particles. */
const MAX_CONTAINERS = 16;
/** How far apart a mesh's back and front faces start out, as a share of its size. */
const FACE_GAP = 1e-3;

/** A blended mesh in the view at hand. */
class BlendedMesh {
  readonly modelView = new Float64Array(AFFINE);
  readonly viewToMesh = new Float64Array(AFFINE);
  readonly center = new Float64Array(3);
  box: Float64Array = new Float64Array(0);
  radius = 0;
  /** The distances by which its two sides are sorted. */
  back = 0;
  front = 0;
}

/** Consecutive items that draw one side of a mesh. */
interface Side {
  mesh: BlendedMesh;
  isBack: boolean;
  first: number;
  end: number;
}

enum Relation {
  InFront,
  Inside,
  Behind,
}

const point = new Float64Array(3);

/**
 * Orders the blended meshes of one view from far to near. Centres alone would put a jar's contents before or after the
 * jar by chance, and so too a glass on a glass table. So each mesh is kept on its own side of the larger ones' boxes.
 */
export class BlendOrder {
  private readonly pool: BlendedMesh[] = [];
  private readonly meshes: BlendedMesh[] = [];
  private readonly sides: Side[] = [];

  /** Starts a mesh, whose box is in the space that `modelView` takes to the view's. */
  addMesh(modelView: Float64Array, box: Float64Array): void {
    this.pool[this.meshes.length] ??= new BlendedMesh();
    const mesh = this.pool[this.meshes.length];
    this.meshes.push(mesh);
    mesh.modelView.set(modelView);
    mesh.box = box;
    transformVector(mesh.center, modelView, 0, box, 1);
    let squared = 0;
    for (let i = 0; i < AFFINE; i++) if (i % 4 < 3) squared += (modelView[i] * box[3 + (i % 4)]) ** 2;
    mesh.radius = Math.sqrt(squared);
  }

  /** Adds items of the last mesh. */
  addSide(isBack: boolean, first: number, end: number): void {
    this.sides.push({ mesh: this.meshes[this.meshes.length - 1], isBack, first, end });
  }

  /** Gives each item its layer, and forgets the view. */
  assignLayers({ words }: DrawItems, perspective: boolean): void {
    const { meshes, sides } = this;
    if (meshes.length === 0) return;
    meshes.sort((a, b) => b.radius - a.radius);
    for (const [index, mesh] of meshes.entries()) {
      if (index < Math.min(MAX_CONTAINERS, meshes.length - 1)) invertAffine(mesh.viewToMesh, mesh.modelView, 0);
      this.place(mesh, Math.min(index, MAX_CONTAINERS), perspective);
    }
    sides.sort((a, b) => distanceOf(b) - distanceOf(a));
    for (let i = 0, layer = 1; i < sides.length; i++) {
      for (let item = sides[i].first; item < sides[i].end; item++) words[item * ITEM.WORDS + ITEM.LAYER] = layer++;
    }
    meshes.length = 0;
    sides.length = 0;
  }

  private place(mesh: BlendedMesh, largerCount: number, perspective: boolean): void {
    const { center, radius } = mesh;
    let least = -Infinity;
    let most = Infinity;
    for (let i = 0; i < largerCount; i++) {
      const larger = this.meshes[i];
      const relation = mayOverlap(mesh, larger, perspective) ? relate(mesh, larger, perspective) : undefined;
      if (relation === undefined) continue;
      const from = relation === Relation.Behind ? larger.back : relation === Relation.Inside ? larger.front : -Infinity;
      const to = relation === Relation.InFront ? larger.front : relation === Relation.Inside ? larger.back : Infinity;
      // Where no order suits all, the mesh that is nearest in size decides.
      const fits = from < most && to > least;
      least = fits ? Math.max(least, from) : from;
      most = fits ? Math.min(most, to) : to;
    }
    const distance = perspective ? Math.hypot(center[0], center[1], center[2]) : -center[2];
    const gap = Math.min(radius * FACE_GAP, (most - least) / 16);
    // Meshes that are pushed against the same bound keep their order among themselves.
    const squeeze = (excess: number): number => 2 * gap + (4 * gap * radius) / (radius + excess);
    let middle = distance;
    if (distance < least + 6 * gap) middle = least + squeeze(least + 6 * gap - distance);
    else if (distance > most - 6 * gap) middle = most - squeeze(distance - most + 6 * gap);
    mesh.back = middle + gap;
    mesh.front = middle - gap;
  }
}

function distanceOf({ mesh, isBack }: Side): number {
  return isBack ? mesh.back : mesh.front;
}

/** Whether the bounding spheres may cover the same pixel. */
function mayOverlap(a: BlendedMesh, b: BlendedMesh, perspective: boolean): boolean {
  const [p, q] = [a.center, b.center];
  if (!perspective) return Math.hypot(p[0] - q[0], p[1] - q[1]) <= a.radius + b.radius;
  const toA = Math.hypot(p[0], p[1], p[2]);
  const toB = Math.hypot(q[0], q[1], q[2]);
  if (toA <= a.radius || toB <= b.radius) return true;
  const cosine = (p[0] * q[0] + p[1] * q[1] + p[2] * q[2]) / (toA * toB);
  return cosine >= Math.cos(Math.asin(a.radius / toA) + Math.asin(b.radius / toB));
}

/** Goes by the face of the larger mesh's box that the smaller lies most clearly beyond. */
function relate(small: BlendedMesh, { viewToMesh, box }: BlendedMesh, perspective: boolean): Relation | undefined {
  transformVector(point, viewToMesh, 0, small.center, 1);
  if (!Number.isFinite(point[0] + point[1] + point[2])) return undefined;
  let relation: Relation | undefined;
  let clearest = 0;
  let holdsEye = perspective;
  for (let axis = 0, row = 0; axis < 3; axis++, row += 4) {
    const offset = point[axis] - box[axis];
    const eye = perspective ? viewToMesh[row + 3] - box[axis] : offset + viewToMesh[row + 2] * 1e30;
    holdsEye &&= Math.abs(eye) < box[3 + axis];
    const beyond = Math.abs(offset) - box[3 + axis];
    if (beyond <= 0) continue;
    const clearness = beyond / reachAlong(small, viewToMesh, row);
    if (clearness <= clearest) continue;
    clearest = clearness;
    relation = eye * Math.sign(offset) > box[3 + axis] ? Relation.InFront : Relation.Behind;
  }
  return relation ?? (holdsEye ? Relation.InFront : Relation.Inside);
}

/** How far a mesh's box reaches from its centre, in the coordinate that a row of an affine transform gives. */
function reachAlong({ modelView: m, box }: BlendedMesh, rows: Float64Array, row: number): number {
  let reach = 0;
  for (let i = 0; i < 3; i++)
    reach += Math.abs(rows[row] * m[i] + rows[row + 1] * m[i + 4] + rows[row + 2] * m[i + 8]) * box[3 + i];
  return reach;
}

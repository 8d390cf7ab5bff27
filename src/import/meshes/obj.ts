import { cached } from '../../math/cached.js';
import { sequence } from '../geometry.js';
import type { Job } from '../job.js';
import type { SideFiles } from '../source/side-files.js';
import { List, Positions, select } from './list.js';
import { readMaterials } from './mtl.js';
import type { RawMesh } from './raw-mesh.js';
import { Scanner } from './scanner.js';
import { VertexJoiner } from './vertex-joiner.js';

/** How many lines are read between two looks at the abort signal. */
const LINES_AT_ONCE = 2 ** 15;

/** Reads all the objects and groups of an OBJ as one mesh, with their materials. */
export async function readObj(bytes: Uint8Array, job: Job, sideFiles: SideFiles): Promise<RawMesh> {
  const reader = new ObjReader(new Scanner(bytes, job), job);
  while (reader.readLines(LINES_AT_ONCE)) await job.breathe();
  const names = [...reader.materialIndices.keys()];
  return { ...reader.finish(), materials: await readMaterials(reader.libraries, names, sideFiles, job) };
}

class ObjReader {
  /** What follows each `mtllib`. */
  readonly libraries = new Set<string>();
  /** Each material's index, by its name. What comes before the first `usemtl` has the empty name. */
  readonly materialIndices = new Map([['', 0]]);
  private material = 0;
  private readonly materialOf = {
    triangles: new List(Uint32Array),
    lines: new List(Uint32Array),
    points: new List(Uint32Array),
  };
  private readonly scanner: Scanner;
  private readonly job: Job;
  private readonly positions = new Positions();
  private readonly colors = new List(Float32Array);
  private readonly normals = new List(Float32Array);
  private readonly uvs = new List(Float32Array);
  /** Joins a position with a UV and a normal, each -1 for none. */
  private readonly vertices = new VertexJoiner();
  private readonly corners = new List(Uint32Array);
  private readonly faceSizes = new List(Uint32Array);
  private readonly lines = new List(Uint32Array);
  private readonly points = new List(Uint32Array);

  constructor(scanner: Scanner, job: Job) {
    this.scanner = scanner;
    this.job = job;
  }

  /** Reads up to `count` lines, and tells whether more follow. */
  readLines(count: number): boolean {
    const scanner = this.scanner;
    for (let line = 0; line < count && scanner.more(); line++) {
      const keyword = scanner.word();
      if (keyword === 'v') this.readPosition();
      else if (keyword === 'vn') for (let c = 0; c < 3; c++) this.normals.push(this.number());
      else if (keyword === 'vt') {
        this.uvs.push(this.number());
        this.uvs.push(1 - (scanner.moreOnLine() ? scanner.number() : 0));
      } else if (keyword === 'f') this.readFace();
      else if (keyword === 'l') this.readPolyline();
      else if (keyword === 'p') this.readPoints();
      else if (keyword === 'mtllib') this.libraries.add(scanner.restOfLine());
      else if (keyword === 'usemtl') {
        this.material = cached(this.materialIndices, scanner.restOfLine(), () => this.materialIndices.size);
      } else if (keyword === 'surf') {
        throw this.job.error('unsupported-format', 'it has free-form surfaces. Export it as polygons.');
      }
      scanner.skipLine();
    }
    return scanner.more();
  }

  finish(): RawMesh {
    const { origin, length } = this.positions;
    const [position, uv, normal] = this.vertices.keys();
    const colors = this.colors.length > 0 ? this.paddedColors(length / 3).values() : undefined;
    const corners = this.corners.values();
    if (position.length === 0) {
      return { positions: this.positions.values(), origin, colors, corners, points: sequence(length / 3) };
    }
    const { triangles, lines, points } = this.materialOf;
    // Where some faces lack normals, all are shaded flat.
    const smooth = this.normals.length > 0 && corners.length > 0 && corners.every((vertex) => normal[vertex] >= 0);
    return {
      positions: select(this.positions.values(), 3, position),
      origin,
      normals: smooth ? select(this.normals.values(), 3, normal) : undefined,
      uvs: this.uvs.length > 0 ? select(this.uvs.values(), 2, uv) : undefined,
      colors: colors && select(colors, 4, position),
      corners,
      faceSizes: this.faceSizes.values(),
      lines: this.lines.values(),
      points: this.points.values(),
      materialOf: { triangles: triangles.values(), lines: lines.values(), points: points.values() },
    };
  }

  private number(): number {
    if (this.scanner.moreOnLine()) return this.scanner.number();
    throw this.scanner.unexpected('a number');
  }

  private readPosition(): void {
    this.positions.add(this.number(), this.number(), this.number());
    if (!this.scanner.moreOnLine()) return;
    // One further number is a weight, for curves; three are a colour.
    const red = this.number();
    if (!this.scanner.moreOnLine()) return;
    const colors = this.paddedColors(this.positions.length / 3 - 1);
    for (const value of [red, this.number(), this.number(), 1]) colors.push(value);
  }

  /** Makes the positions that came without a colour white. */
  private paddedColors(count: number): List<Float32Array> {
    while (this.colors.length < 4 * count) this.colors.push(1);
    return this.colors;
  }

  private readFace(): void {
    let size = 0;
    for (; this.scanner.moreOnLine(); size++) this.corners.push(this.vertex());
    // A short face is harmless, but at the very end it is what a cut leaves.
    if (size < 3 && this.scanner.ended) throw this.scanner.unexpected('a vertex');
    this.faceSizes.push(size);
    this.materialOf.triangles.push(this.material);
  }

  private readPolyline(): void {
    for (let previous = -1; this.scanner.moreOnLine(); ) {
      const vertex = this.vertex();
      if (previous >= 0) {
        for (const end of [previous, vertex]) this.lines.push(end);
        this.materialOf.lines.push(this.material);
      }
      previous = vertex;
    }
  }

  private readPoints(): void {
    while (this.scanner.moreOnLine()) {
      this.points.push(this.vertex());
      this.materialOf.points.push(this.material);
    }
  }

  /** Reads `position/uv/normal`, and gives the vertex that joins them. */
  private vertex(): number {
    const scanner = this.scanner;
    const position = this.index(this.positions.length / 3, 'vertices');
    if (position < 0) throw scanner.unexpected('the index of a vertex');
    const uv = scanner.take('/') ? this.index(this.uvs.length / 2, 'UVs') : -1;
    const normal = scanner.take('/') ? this.index(this.normals.length / 3, 'normals') : -1;
    return this.vertices.join(position, uv, normal, 0);
  }

  /** Indices count from 1, or back from the latest if negative. Gives -1 for none. */
  private index(count: number, what: string): number {
    const stated = this.scanner.integer();
    // Some writers fill in all three indices though they wrote no UVs or normals.
    if (stated === undefined || (count === 0 && what !== 'vertices')) return -1;
    if (stated !== 0 && Math.abs(stated) <= count) return stated < 0 ? count + stated : stated - 1;
    throw this.scanner.invalid(`the index ${stated} is out of range for ${count} ${what}`);
  }
}

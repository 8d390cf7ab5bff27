import { sequence } from '../geometry.js';
import type { Job } from '../job.js';
import { List, Positions, select } from './list.js';
import type { RawMesh } from './raw-mesh.js';
import { Scanner } from './scanner.js';

/** Between two looks at the signal. */
const LINES_AT_ONCE = 2 ** 15;
/** How many earlier uses of a position are searched for an equal one. Past that, a vertex is merely repeated. */
const SEARCH_DEPTH = 16;

/** Reads the geometry of an OBJ: all its objects and groups as one mesh. */
export async function readObj(bytes: Uint8Array, job: Job): Promise<RawMesh> {
  const reader = new ObjReader(new Scanner(bytes, job), job);
  while (reader.readLines(LINES_AT_ONCE)) await job.breathe();
  return reader.finish();
}

class ObjReader {
  private readonly scanner: Scanner;
  private readonly job: Job;
  private readonly positions = new Positions();
  private readonly colors = new List(Float32Array);
  private readonly normals = new List(Float32Array);
  private readonly uvs = new List(Float32Array);
  /** By our vertex: the position, UV and normal that it joins, -1 for none, and the last vertex with that position. */
  private readonly vertices = [0, 1, 2, 3].map(() => new List(Int32Array));
  /** By position. */
  private readonly latestVertex: number[] = [];
  private readonly corners = new List(Uint32Array);
  private readonly faceSizes = new List(Uint32Array);
  private readonly lines = new List(Uint32Array);
  private readonly points = new List(Uint32Array);

  constructor(scanner: Scanner, job: Job) {
    this.scanner = scanner;
    this.job = job;
  }

  /** Tells whether more follow. */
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
      else if (keyword === 'p') while (scanner.moreOnLine()) this.points.push(this.vertex());
      else if (keyword === 'mtllib') {
        this.job.warn('ignored-materials', "an OBJ's materials are not read. Convert it to glTF to keep them.");
      } else if (keyword === 'surf') {
        throw this.job.error('unsupported-format', 'it has free-form surfaces. Export it as polygons.');
      }
      scanner.skipLine();
    }
    return scanner.more();
  }

  finish(): RawMesh {
    const { origin, length } = this.positions;
    const [position, uv, normal] = this.vertices.map((list) => list.values());
    const colors = this.colors.length > 0 ? this.paddedColors(length / 3).values() : undefined;
    const corners = this.corners.values();
    if (position.length === 0) {
      return { positions: this.positions.values(), origin, colors, corners, points: sequence(length / 3) };
    }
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
    };
  }

  private number(): number {
    if (this.scanner.moreOnLine()) return this.scanner.number();
    throw this.scanner.unexpected('a number');
  }

  private readPosition(): void {
    this.positions.add(this.number(), this.number(), this.number());
    this.latestVertex.push(-1);
    if (!this.scanner.moreOnLine()) return;
    // One further number is a weight, for curves; three are a colour.
    const red = this.number();
    if (!this.scanner.moreOnLine()) return;
    const colors = this.paddedColors(this.latestVertex.length - 1);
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
  }

  private readPolyline(): void {
    for (let previous = -1; this.scanner.moreOnLine(); ) {
      const vertex = this.vertex();
      if (previous >= 0) for (const end of [previous, vertex]) this.lines.push(end);
      previous = vertex;
    }
  }

  /** Reads `position/uv/normal`, and gives the vertex that joins them. */
  private vertex(): number {
    const scanner = this.scanner;
    const position = this.index(this.latestVertex.length, 'vertices');
    if (position < 0) throw scanner.unexpected('the index of a vertex');
    const uv = scanner.take('/') ? this.index(this.uvs.length / 2, 'UVs') : -1;
    const normal = scanner.take('/') ? this.index(this.normals.length / 3, 'normals') : -1;
    const [positions, uvs, normals, earlier] = this.vertices;
    let vertex = this.latestVertex[position];
    for (let depth = 0; vertex >= 0 && depth < SEARCH_DEPTH; depth++, vertex = earlier.at(vertex)) {
      if (uvs.at(vertex) === uv && normals.at(vertex) === normal) return vertex;
    }
    earlier.push(this.latestVertex[position]);
    this.latestVertex[position] = positions.length;
    positions.push(position);
    uvs.push(uv);
    normals.push(normal);
    return positions.length - 1;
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

type Point = [x: number, y: number, z: number];

export interface Surface {
  positions: Float32Array<ArrayBuffer>;
  indices: Uint32Array<ArrayBuffer>;
}

/**
 * Meshes the surface where `field` crosses 0, facing its positive side, as a scanner's software does: a vertex in
 * each cell that the surface passes through, and a quad across each edge that it cuts.
 */
export function surfaceNets(field: (...point: Point) => number, min: Point, max: Point, step: number): Surface {
  const [nx, ny, nz] = min.map((start, axis) => Math.ceil((max[axis] - start) / step) + 1);
  const strides = [1, nx, nx * ny];
  const values = new Float32Array(nx * ny * nz);
  for (let z = 0, at = 0; z < nz; z++) {
    for (let y = 0; y < ny; y++) {
      for (let x = 0; x < nx; x++) values[at++] = field(min[0] + x * step, min[1] + y * step, min[2] + z * step);
    }
  }

  const corners = Array.from({ length: 8 }, (_, i) => (i & 1) + ((i >> 1) & 1) * nx + (i >> 2) * nx * ny);
  const vertexOfCell = new Uint32Array(values.length);
  const positions: number[] = [];
  const indices: number[] = [];
  const cuts = (from: number, to: number): boolean => values[from] < 0 !== values[to] < 0;

  function meanCrossing(at: number): number[] {
    const sum = [0, 0, 0];
    let count = 0;
    for (let corner = 0; corner < 8; corner++) {
      for (let axis = 0; axis < 3; axis++) {
        const from = at + corners[corner];
        const to = from + strides[axis];
        if ((corner >> axis) & 1 || !cuts(from, to)) continue;
        for (let i = 0; i < 3; i++) sum[i] += (corner >> i) & 1;
        sum[axis] += values[from] / (values[from] - values[to]);
        count++;
      }
    }
    return sum.map((total) => total / count);
  }

  function addCell(at: number, cell: Point): void {
    vertexOfCell[at] = positions.length / 3;
    positions.push(...meanCrossing(at).map((offset, axis) => min[axis] + (cell[axis] + offset) * step));
    for (let axis = 0; axis < 3; axis++) {
      const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
      if (cell[u] === 0 || cell[v] === 0 || !cuts(at, at + strides[axis])) continue;
      const around = [at, at - strides[u], at - strides[u] - strides[v], at - strides[v]];
      const [a, b, c, d] = (values[at] < 0 ? around : around.reverse()).map((each) => vertexOfCell[each]);
      indices.push(a, b, c, a, c, d);
    }
  }

  for (let z = 0; z < nz - 1; z++) {
    for (let y = 0; y < ny - 1; y++) {
      for (let x = 0; x < nx - 1; x++) {
        const at = x + nx * (y + ny * z);
        if (corners.some((corner) => cuts(at, at + corner))) addCell(at, [x, y, z]);
      }
    }
  }
  return { positions: new Float32Array(positions), indices: new Uint32Array(indices) };
}

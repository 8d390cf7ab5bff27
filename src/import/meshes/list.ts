/** A typed array that grows as a file is read, so that no count in the file has to be believed. */
export class List<T extends Float32Array | Float64Array | Int32Array | Uint32Array> {
  length = 0;
  readonly Type: new (
    length: number,
  ) => T;
  private storage: T;

  constructor(Type: new (length: number) => T, capacity = 1024) {
    this.Type = Type;
    this.storage = new Type(capacity);
  }

  push(value: number): void {
    if (this.length === this.storage.length) {
      const grown = new this.Type(2 * this.length + 16);
      grown.set(this.storage);
      this.storage = grown;
    }
    this.storage[this.length++] = value;
  }

  at(index: number): number {
    return this.storage[index];
  }

  set(index: number, value: number): void {
    this.storage[index] = value;
  }

  values(): T {
    return this.storage.subarray(0, this.length) as T;
  }
}

/** Past this, a 32-bit float no longer resolves a hundredth of a unit. */
const FAR = 2 ** 16;

/** Positions relative to an origin near the first, so that a georeferenced scan keeps its detail in 32 bits. */
export class Positions extends List<Float32Array> {
  readonly origin: number[] = [0, 0, 0];

  constructor(vertexCount?: number) {
    super(Float32Array, vertexCount && 3 * vertexCount);
  }

  add(x: number, y: number, z: number): void {
    const { origin } = this;
    if (this.length === 0) {
      for (const [axis, value] of [x, y, z].entries()) {
        // Further out than any place on Earth is a stray vertex, and no origin.
        if (Math.abs(value) > FAR && Math.abs(value) < 2 ** 25) origin[axis] = Math.round(value);
      }
    }
    this.push(x - origin[0]);
    this.push(y - origin[1]);
    this.push(z - origin[2]);
  }
}

/** The elements of `width` floats that `indices` select, in that order. A negative index selects zeros. */
export function select(values: Float32Array, width: number, indices: ArrayLike<number>): Float32Array {
  const selected = new Float32Array(width * indices.length);
  for (let i = 0; i < indices.length; i++) {
    if (indices[i] < 0) continue;
    for (let c = 0; c < width; c++) selected[width * i + c] = values[width * indices[i] + c];
  }
  return selected;
}

type TypedArray = Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/** Growing by half, not by double, keeps the slack per object small. */
export const GROWTH = 1.5;

/** Returns `array` if it has `length` elements, and else a longer copy. */
export function withRoom<T extends TypedArray>(array: T, length: number): T {
  if (length <= array.length) return array;
  const Type = array.constructor as new (length: number) => T;
  const longer = new Type(Math.max(length, Math.ceil(array.length * GROWTH)));
  longer.set(array);
  return longer;
}

export function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}

/** Returns the entry for `key`, made on first use. */
export function cached<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

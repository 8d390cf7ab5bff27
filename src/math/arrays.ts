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

/** Frees a large buffer sooner than the garbage collector would. Its views become empty. */
export function discard(buffer: ArrayBuffer & { transfer?(length: number): unknown }): void {
  if (buffer.transfer) buffer.transfer(0);
  // The clone is young, so the next minor collection takes it.
  else globalThis.structuredClone?.(buffer, { transfer: [buffer] });
}

export function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}

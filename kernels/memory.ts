/** Fields of records. A record is an address in bytes, and a field an offset in words, as the host counts them. */

export function address(word: i32): usize {
  return (word as usize) << 2;
}

export function int(record: usize, field: i32): i32 {
  return load<i32>(record + address(field));
}

export function float(record: usize, field: i32): f32 {
  return load<f32>(record + address(field));
}

export function vector(record: usize, field: i32): v128 {
  return v128.load(record + address(field));
}

export function setInt(record: usize, field: i32, value: i32): void {
  store<i32>(record + address(field), value);
}

export function setFloat(record: usize, field: i32, value: f32): void {
  store<f32>(record + address(field), value);
}

export function setVector(record: usize, field: i32, value: v128): void {
  v128.store(record + address(field), value);
}

/** Returns the value before. */
export function countUp(record: usize, field: i32): i32 {
  const before = int(record, field);
  setInt(record, field, before + 1);
  return before;
}

// Directions as points on an unfolded octahedron. src/math/packing.ts writes the same encoding.

// Not of unit length.
fn unpackDirection(word: u32) -> vec3f {
  let folded = unpack2x16snorm(word);
  let z = 1 - abs(folded.x) - abs(folded.y);
  let fold = vec2f(max(-z, 0));
  return vec3f(folded + select(-fold, fold, folded < vec2f(0)), z);
}

// The normal target keeps 0 for "nothing here". This bit pattern is free, since no snorm16 is -32768.
const NORMAL_MASK = 0x80008000u;

fn packNormal(normal: vec3f) -> u32 {
  let flat = normal.xy / (abs(normal.x) + abs(normal.y) + abs(normal.z));
  let folded = (1 - abs(flat.yx)) * select(vec2f(1), vec2f(-1), flat < vec2f(0));
  return pack2x16snorm(select(flat, folded, normal.z < 0)) ^ NORMAL_MASK;
}

fn unpackNormal(word: u32) -> vec3f {
  return select(normalize(unpackDirection(word ^ NORMAL_MASK)), vec3f(0), word == 0);
}

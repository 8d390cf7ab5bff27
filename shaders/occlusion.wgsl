// Horizon-based ambient occlusion from a depth buffer, in three steps. src/draw/encode/occlusion-pass.ts declares the
// constants that are not here.

// Blocks of 2x2 pixels that show something, in no order. Many tiles are mostly empty, and a software adapter runs both
// sides of a branch: so the dear steps go through this list.
struct Blocks {
  count: atomic<u32>,
  corners: array<u32>,
}

@group(0) @binding(0) var<storage, read_write> blocks: Blocks;
// For each pixel: its occlusion in the lowest byte, and above that a bit for each side on which its surface goes on.
@group(0) @binding(1) var<storage, read_write> estimates: array<u32>;
@group(0) @binding(2) var<storage> tiles: array<Tile>;
@group(0) @binding(3) var<storage> projections: array<Projection>;
@group(0) @binding(4) var depths: texture_depth_2d;
@group(0) @binding(5) var nearest: sampler;
// The share of ambient light that arrives, then the upper three bytes of the depth.
@group(0) @binding(6) var visibility: texture_storage_2d<rgba8unorm, write>;

// The sine of the lowest horizon that counts. Below it lie the facets of curved meshes, and the depth buffer's errors.
const BIAS = 0.12;
// The same where the normal is a guess.
const DOUBTFUL_BIAS = 0.5;
// A picture shows about half of what hides a crease's sky, so this brings the crease to its true darkness.
const CONTRAST = 2.0;
// For the left and the top, and then for the right and the bottom.
const GOES_BACK = vec2u(0x100, 0x200);
const GOES_ON = vec2u(0x400, 0x800);

@compute @workgroup_size(8, 8)
fn findBlocks(@builtin(global_invocation_id) id: vec3u) {
  let corner = id.xy * 2;
  let four = textureGather(depths, nearest, vec2f(corner + 1) / vec2f(ATLAS_SIZE));
  if (any(four > vec4f(0)) && all(corner < ATLAS_SIZE)) {
    blocks.corners[atomicAdd(&blocks.count, 1)] = corner.x | (corner.y << 16);
  }
}

fn listedPixel(index: u32) -> vec2u {
  let corner = blocks.corners[index >> 2];
  return min(vec2u((corner & 0xffff) + (index & 1), (corner >> 16) + ((index >> 1) & 1)), ATLAS_SIZE - 1);
}

// One pixel, and how the offsets from it in the picture and their depths become homogeneous points of view space.
struct Center {
  pixel: vec2i,
  inTile: vec2i,
  unproject: mat4x4f,
}

// 0 where nothing is, and in other tiles.
fn depthAt(center: Center, offset: vec2i) -> f32 {
  return select(0, textureLoad(depths, center.pixel + offset, 0), all(vec2u(center.inTile + offset) < TILE_SIZE));
}

fn pointAt(center: Center, offset: vec2f, depth: f32) -> vec3f {
  let point = center.unproject * vec4f(offset, depth, 1);
  return point.xyz / point.w;
}

struct Slope {
  change: f32,
  // The side that it was taken from: -1 or 1.
  side: i32,
  // From 0 on a plane to 1 on a face that is too narrow to tell.
  doubt: f32,
  // For each side, 1 if its pixel lies near that line.
  goesOn: vec2u,
}

// The depth's change along an axis, from the side whose next two pixels point most nearly at this one.
fn slopeAlong(center: Center, axis: vec2i, depth: f32, depthOfPixel: f32) -> Slope {
  let near = vec2f(depthAt(center, -axis), depthAt(center, axis));
  let far = vec2f(depthAt(center, -2 * axis), depthAt(center, 2 * axis));
  let miss = select(abs(2 * near - far - depth), vec2f(9), near == vec2f(0)) / depthOfPixel;
  let error = miss + 0.1 * abs(near - depth) / depthOfPixel;
  let slopes = select((near - depth) * vec2f(-1, 1), vec2f(0), near == vec2f(0));
  // The margin keeps rounding from settling a tie.
  let side = select(-1, 1, error.y + 0.05 < error.x);
  let slope = select(slopes.x, slopes.y, side > 0);
  let goesOn = abs(slopes - slope) < vec2f(2 * depthOfPixel + 0.5 * abs(slope));
  return Slope(slope, side, saturate(min(miss.x, miss.y)), vec2u(goesOn & (near > vec2f(0))));
}

fn estimate(pixel: vec2u) -> u32 {
  let place = pixel / TILE_SIZE;
  let inTile = pixel - place * TILE_SIZE;
  let fromMiddle = vec2f(inTile) + 0.5 - vec2f(TILE_SIZE) / 2;
  var unproject = unprojection(tiles[place.x * ATLAS_ROWS + place.y].projection);
  unproject[3] += unproject[0] * fromMiddle.x + unproject[1] * fromMiddle.y;
  let center = Center(vec2i(pixel), vec2i(inTile), unproject);

  let depth = textureLoad(depths, pixel, 0);
  let homogeneous = unproject[2] * depth + unproject[3];
  let origin = homogeneous.xyz / homogeneous.w;
  // How the point moves for a step in x, in y and in depth.
  let moves = mat3x3f(
    unproject[0].xyz - origin * unproject[0].w,
    unproject[1].xyz - origin * unproject[1].w,
    unproject[2].xyz - origin * unproject[2].w,
  ) * (1 / homogeneous.w);
  let pixelSize = vec2f(length(moves[0]), length(moves[1]));
  let depthOfPixel = pixelSize.x / length(moves[2]);
  let x = slopeAlong(center, vec2i(1, 0), depth, depthOfPixel);
  let y = slopeAlong(center, vec2i(0, 1), depth, depthOfPixel);
  let across = normalize(cross(normalize(moves[0] + moves[2] * x.change), normalize(moves[1] + moves[2] * y.change)));
  // Depth grows towards the eye.
  let normal = across * sign(dot(across, moves[2]));
  // Near an edge the two slopes may be of two faces, and then the pixel between their sides is not on their plane.
  let diagonal = vec2i(x.side, y.side);
  let twist = abs(depthAt(center, diagonal) - depth - dot(vec2f(diagonal), vec2f(x.change, y.change))) / depthOfPixel;
  let bias = mix(BIAS, DOUBTFUL_BIAS, saturate(2 * max(twist, max(x.doubt, y.doubt))));
  let reach = min(RADIUS / pixelSize, vec2f(f32(max(TILE_SIZE.x, TILE_SIZE.y)) / 2));

  // Each pixel of a 3x3 block looks in its own directions: by its place in the tile, so that any tile gives the same.
  let cell = inTile % 3;
  let turn = f32(cell.x * 3 + (cell.x + cell.y) % 3) / 9;
  const SECTOR = radians(360) / DIRECTIONS;
  var direction = vec2f(cos(turn * SECTOR), sin(turn * SECTOR));
  var hidden = 0.0;
  for (var i = 0; i < DIRECTIONS; i++) {
    let start = fract(turn * 4 + f32(i) * 0.618);
    var horizon = 0.0;
    for (var step = 0; step < STEPS; step++) {
      // Steps lengthen outwards, where less detail matters.
      let share = (f32(step) + start) / STEPS;
      let offset = round(direction * (1 + reach * share * share));
      let other = depthAt(center, vec2i(offset));
      let towards = pointAt(center, offset, other) - origin;
      let squared = dot(towards, towards);
      let height = (dot(normal, towards) * inverseSqrt(squared) - bias) / (1 - bias);
      horizon = max(horizon, select(0, height * (1 - squared / (RADIUS * RADIUS)), other > 0 && squared < RADIUS * RADIUS));
    }
    hidden += horizon / DIRECTIONS;
    direction = direction * cos(SECTOR) + vec2f(-direction.y, direction.x) * sin(SECTOR);
  }
  let sides = dot(vec2u(x.goesOn.x, y.goesOn.x), GOES_BACK) + dot(vec2u(x.goesOn.y, y.goesOn.y), GOES_ON);
  return select(0, u32(saturate(hidden) * 255 + 0.5) | sides, depth > 0);
}

@compute @workgroup_size(64)
fn estimateAll(@builtin(global_invocation_id) id: vec3u) {
  let end = 4 * atomicLoad(&blocks.count);
  for (var index = id.x; index < end; index += 64 * WORKGROUPS) {
    let pixel = listedPixel(index);
    estimates[pixel.y * ATLAS_SIZE.x + pixel.x] = estimate(pixel);
  }
}

// The sum and the number of the estimates at a pixel and at those beside it on its surface.
fn sumRow(at: u32, word: u32) -> vec2u {
  let left = select(vec2u(0), vec2u(estimates[at - 1] & 0xff, 1), (word & GOES_BACK.x) != 0);
  let right = select(vec2u(0), vec2u(estimates[at + 1] & 0xff, 1), (word & GOES_ON.x) != 0);
  return left + vec2u(word & 0xff, 1) + right;
}

@compute @workgroup_size(64)
fn blurAll(@builtin(global_invocation_id) id: vec3u) {
  let end = 4 * atomicLoad(&blocks.count);
  for (var index = id.x; index < end; index += 64 * WORKGROUPS) {
    let pixel = listedPixel(index);
    let at = pixel.y * ATLAS_SIZE.x + pixel.x;
    let word = estimates[at];
    var sum = sumRow(at, word);
    sum += select(vec2u(0), sumRow(at - ATLAS_SIZE.x, estimates[at - ATLAS_SIZE.x]), (word & GOES_BACK.y) != 0);
    sum += select(vec2u(0), sumRow(at + ATLAS_SIZE.x, estimates[at + ATLAS_SIZE.x]), (word & GOES_ON.y) != 0);
    let open = 1 - f32(sum.x) / f32(255 * sum.y);
    let depthBytes = unpack4x8unorm(bitcast<u32>(textureLoad(depths, pixel, 0)));
    textureStore(visibility, pixel, vec4f(pow(max(open, 1e-3), CONTRAST * INTENSITY), depthBytes.yzw));
  }
}

// From (x and y in pixels from a tile's centre, the depth buffer's value, 1) to view space, but for a translation.
fn unprojection(index: u32) -> mat4x4f {
  let projection = &projections[index];
  let x = (*projection).rayX;
  let y = (*projection).rayY;
  let center = (*projection).rayCenter;
  let fixed = (*projection).rayFixed;
  if ((*projection).perspective != 0) {
    return mat4x4f(vec4f(x.xyz * fixed.w, -x.w), vec4f(y.xyz * fixed.w, -y.w), vec4f(0, 0, 0, 1), vec4f(center.xyz * fixed.w, -center.w));
  }
  let step = vec4f(fixed.xyz / fixed.w, 0);
  return mat4x4f(vec4f(x.xyz, 0) - step * x.w, vec4f(y.xyz, 0) - step * y.w, step, vec4f(0, 0, 0, 1) - step * center.w);
}

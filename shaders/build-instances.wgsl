// Puts the visible instances in the order of drawing, and makes of each the record that the vertex shader takes.

struct Order {
  count: u32,
  visible: array<u32>,
}

@group(0) @binding(0) var<storage> order: Order;
@group(0) @binding(1) var<storage> visible: array<VisibleInstance>;
@group(0) @binding(2) var<storage> projections: array<Projection>;
@group(0) @binding(3) var<storage, read_write> instances: array<Instance>;

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= order.count) {
    return;
  }
  let mesh = visible[order.visible[id.x]];
  let tile = mesh.tileAndProjection >> HIGH_SHIFT;
  let projection = projections[mesh.tileAndProjection & ((1 << HIGH_SHIFT) - 1)];
  // These two hold rows where WGSL has columns, so the product reads from left to right.
  let view = transpose(mat4x4f(vec4f(mesh.x, 0), vec4f(mesh.y, 0), vec4f(mesh.z, 0), vec4f(mesh.origin, 1)));
  var clip = view * mat4x4f(projection.clipX, projection.clipY, projection.clipZ, projection.clipW);

  let rows = u32(projection.tileCount.y);
  let halfTiles = vec2f(vec2u(tile / rows, tile % rows)) * 2 + 1;
  let tileBounds = vec4f(halfTiles, 1, 1) * projection.halfSize.xyxy;
  var viewport = tileBounds;
  // What needs no scissor is drawn with the whole atlas as its viewport, so its picture moves into its tile.
  if ((mesh.flagsAndStyle & SCISSORED) == 0) {
    let scale = 1 / projection.tileCount;
    let shift = halfTiles * scale - 1;
    clip[0] = clip[0] * scale.x + clip[3] * shift.x;
    clip[1] = clip[1] * scale.y - clip[3] * shift.y;
    viewport = (projection.tileCount * projection.halfSize).xyxy;
  }

  let ids = vec4u(tile << HIGH_SHIFT, mesh.instanceId, mesh.semanticId, mesh.flagsAndStyle);
  instances[id.x] = Instance(clip[0], clip[1], clip[2], clip[3], view[0], view[1], view[2], viewport, tileBounds, ids);
}

// Puts the host's visible in the order of drawing, and makes of each the record that the vertex shader takes.

struct Order {
  atlas: Atlas,
  visible: array<u32>,
}

@group(0) @binding(0) var<storage> order: Order;
@group(0) @binding(1) var<storage> visible: array<VisibleInstance>;
@group(0) @binding(2) var<storage> projections: array<Projection>;
@group(0) @binding(3) var<storage> styles: array<Style>;
@group(0) @binding(4) var<storage, read_write> instances: array<Instance>;

@compute @workgroup_size(LANES)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= order.atlas.instances) {
    return;
  }
  let placed = visible[order.visible[id.x]];
  let tile = placed.tileAndProjection >> HIGH_SHIFT;
  let projection = projections[placed.tileAndProjection & ((1 << HIGH_SHIFT) - 1)];
  // These two hold rows where WGSL has columns, so the product reads from left to right.
  let view = transpose(mat4x4f(vec4f(placed.x, 0), vec4f(placed.y, 0), vec4f(placed.z, 0), vec4f(placed.origin, 1)));
  var clip = view * mat4x4f(projection.clipX, projection.clipY, projection.clipZ, projection.clipW);

  // What needs no scissor is drawn with the whole atlas as its viewport, so its picture moves into its tile.
  if (placed.edgeAndStyle % 2 == 0) {
    let scale = 1 / vec2f(vec2u(order.atlas.columns, order.atlas.rows));
    let shift = (vec2f(vec2u(tile / order.atlas.rows, tile % order.atlas.rows)) * 2 + 1) * scale - 1;
    clip[0] = clip[0] * scale.x + clip[3] * shift.x;
    clip[1] = clip[1] * scale.y - clip[3] * shift.y;
  }

  var style = Style(vec4f(1), 0, 0);
  if (placed.edgeAndStyle >= 2) {
    style = styles[placed.edgeAndStyle / 2 - 1];
  }
  let ids = vec4u(style.surface | (tile << HIGH_SHIFT), placed.instanceId, placed.semanticId, style.firstJoint);
  instances[id.x] = Instance(clip[0], clip[1], clip[2], clip[3], view[0], view[1], view[2], style.tint, ids);
}

/** Puts together the source of one variant of the mesh shader. */
import environmentSource from '../../../shaders/environment.wgsl?raw';
import lightsSource from '../../../shaders/lights.wgsl?raw';
import interfaceSource from '../../../shaders/mesh-interface.wgsl?raw';
import vertexSource from '../../../shaders/mesh-vertex.wgsl?raw';
import packingSource from '../../../shaders/packing.wgsl?raw';
import pbrSource from '../../../shaders/pbr.wgsl?raw';
import rasterizeSource from '../../../shaders/rasterize.wgsl?raw';
import shadeSource from '../../../shaders/shade.wgsl?raw';
import shadowSource from '../../../shaders/shadow.wgsl?raw';
import targetsSource from '../../../shaders/targets.wgsl?raw';
import toneMappingSource from '../../../shaders/tone-mapping.wgsl?raw';
import traceSource from '../../../shaders/trace.wgsl?raw';
import traverseSource from '../../../shaders/traverse.wgsl?raw';
import { MAX_DEPTH, SIZE_BIAS, SIZE_SHIFT } from '../../assets/bvh/records.js';
import { MIN_ROUGHNESS, PROBE } from '../../assets/environment/probe-layout.js';
import type { Batch } from '../../assets/mesh.js';
import {
  FACTOR,
  INSTANCE,
  MATERIAL,
  OCCLUDER_BLOCK,
  PBR_BITS,
  PROJECTION,
  PULL,
  STYLE,
  SURFACE,
  TRACED_INSTANCE,
  type VertexLayout,
} from '../../gpu/layouts.js';
import { LIGHT, SHADOW, TILE } from '../../gpu/light-layouts.js';
import { type ShaderFlags, wgslConstants } from '../../gpu/shader.js';
import { InstanceFlag, STYLE_SHIFT } from '../cull/records.js';
import type { PassFormat } from './pass-format.js';

const SHADING = [packingSource, vertexSource, targetsSource, shadeSource, toneMappingSource];
const LIGHTING = [
  wgslConstants(PROBE),
  `const MIN_ROUGHNESS = ${MIN_ROUGHNESS};`,
  lightsSource,
  shadowSource,
  environmentSource,
  pbrSource,
];

interface MeshShader {
  sources: string[];
  buffers: GPUVertexBufferLayout[];
}

export function meshShader({ layout }: Batch, pass: PassFormat, flags: ShaderFlags): MeshShader {
  const vertexFields = wanted({
    position: true,
    normal: flags.SHADING_NORMAL,
    material: flags.SURFACE,
    uv: flags.UV,
    mapUvs: flags.DETAIL_MAPS,
    detail: flags.PBR,
    skin: flags.SKINNED,
    label: flags.VERTEX_LABELS,
  });
  const instanceFields = wanted({
    clipX: true,
    clipY: true,
    clipZ: true,
    clipW: true,
    viewX: flags.VIEW_SPACE,
    viewY: flags.VIEW_SPACE,
    viewZ: flags.VIEW_SPACE,
    viewport: flags.SNAP_CORRECTION,
    tile: flags.CUTS_TO_TILE,
    ids: flags.SURFACE || flags.IDS || flags.STYLE || flags.SHADING_NORMAL || flags.TRACED,
  });
  const declarations = [
    wgslConstants({ ...SURFACE, ...PBR_BITS, ...PULL, ...FACTOR, STYLE_SHIFT, MIRRORED: InstanceFlag.Mirrored }),
    wgslConstants({ VERTEX_WORDS: layout.words, INSTANCE_VECTORS: INSTANCE.words / 4 }),
    pass.wgslLocations(),
    ...[TILE, LIGHT, PROJECTION, STYLE, SHADOW, MATERIAL].map((record) => record.struct()),
    layout.inputStruct(vertexFields, 0),
    layout.pullFunction(vertexFields, 'vertexWords', 'u32'),
    INSTANCE.inputStruct(instanceFields, vertexFields.length),
    varyingArithmetic(flags),
  ];
  const entryPoints = flags.TRACED
    ? tracing(layout)
    : [INSTANCE.pullFunction(instanceFields, 'instanceWords', 'vec4u'), rasterizeSource];
  const buffers = [
    layout.bufferLayout(vertexFields, 0, 'vertex'),
    INSTANCE.bufferLayout(instanceFields, vertexFields.length, 'instance'),
  ];
  return {
    sources: [interfaceSource, ...declarations, ...SHADING, ...LIGHTING, ...entryPoints],
    buffers: flags.PULLED || flags.TRACED ? [] : buffers,
  };
}

function tracing(layout: VertexLayout): string[] {
  return [
    wgslConstants({ MAX_DEPTH, SIZE_BIAS, SIZE_SHIFT, OCCLUDER_BLOCK }),
    TRACED_INSTANCE.struct(),
    layout.inputStruct(['position'], 0, 'Position'),
    layout.pullFunction(['position'], 'vertexWords', 'u32', 'Position'),
    traverseSource,
    traceSource,
  ];
}

/** Functions over those members of `Varyings` that are interpolated. The flat ones are kept as they are. */
function varyingArithmetic(flags: ShaderFlags): string {
  const members = wanted({
    color: flags.COLOR,
    alpha: flags.ALPHA,
    uv: flags.UV,
    normal: flags.SHADING_NORMAL,
    viewPosition: flags.VIEW_POSITION,
    mapUvs: flags.DETAIL_MAPS,
    tangent: flags.NORMAL_MAP,
    unsnapped: flags.SNAP_CORRECTION,
  });
  // Not every compiler drops a derivative that goes unused.
  const shadedBy = wanted({
    uv: flags.EXPLICIT_GRADIENTS,
    normal: flags.PBR,
    viewPosition: true,
    mapUvs: true,
    unsnapped: true,
  });
  const differentiated = members.filter((member) => flags.UNSNAPPED || (shadedBy as string[]).includes(member));
  const define = (signature: string, changed: string[], value: (member: string) => string): string =>
    `fn ${signature} -> Varyings { var out = in; ${changed.map((m) => `out.${m} = ${value(m)};`).join(' ')} return out; }`;
  return [
    define(
      'addWeighted(in: Varyings, a: Varyings, b: Varyings, w: vec2f)',
      members,
      (m) => `in.${m} + a.${m} * w.x + b.${m} * w.y`,
    ),
    define('derivativesX(in: Varyings)', differentiated, (m) => `dpdxFine(in.${m})`),
    define('derivativesY(in: Varyings)', differentiated, (m) => `dpdyFine(in.${m})`),
  ].join('\n');
}

function wanted<Field extends string>(needs: Record<Field, boolean>): Field[] {
  return (Object.keys(needs) as Field[]).filter((field) => needs[field]);
}

/** Builds the leanest variant of the mesh shader for a job: what is not asked for is not fetched, passed or run. */
import depthSource from '../../../shaders/depth.wgsl?raw';
import lightsSource from '../../../shaders/lights.wgsl?raw';
import fragmentSource from '../../../shaders/mesh-fragment.wgsl?raw';
import interfaceSource from '../../../shaders/mesh-interface.wgsl?raw';
import vertexSource from '../../../shaders/mesh-vertex.wgsl?raw';
import packingSource from '../../../shaders/packing.wgsl?raw';
import pbrSource from '../../../shaders/pbr.wgsl?raw';
import shadowSource from '../../../shaders/shadow.wgsl?raw';
import targetsSource from '../../../shaders/targets.wgsl?raw';
import type { Output, Shading } from '../../api/types.js';
import type { Batch } from '../../assets/mesh.js';
import { INSTANCE, LIGHT, MATERIAL, PBR_BITS, PROJECTION, PULL, SHADOW, SURFACE, TILE } from '../../gpu/layouts.js';
import { type ShaderFlags, wgslConstants } from '../../gpu/shader.js';
import { Facing } from '../cull/records.js';
import { type PassFormat, targetFlags } from './pass-format.js';

/** What a draw needs beyond its batch and its pass. */
export const Variant = {
  // Of the span.
  MIRRORED: Facing.Mirrored,
  FROM_OUTSIDE: Facing.FromOutside,
  TEXTURE_OVERRIDE: 4,
  /** The second drawing of a blended surface, for all but colour. */
  COVERAGE: 32,
  // Of any scene in the atlas.
  RESTYLED: 64,
  /** Beside the sun. */
  MORE_LIGHTS: 128,
  POINT_LIGHTS: 256,
  SHADOWS: 512,
} as const;

/** Blending is for colour only, so a blended surface writes either that or the rest. */
export function writtenOutputs(batch: Batch, pass: PassFormat, variant: number): readonly Output[] {
  if (batch.alphaMode !== 'blend') return pass.outputs;
  return pass.outputs.filter((output) => (output === 'color') !== Boolean(variant & Variant.COVERAGE));
}

export function meshFlags(batch: Batch, pass: PassFormat, variant: number, shading: Shading): ShaderFlags {
  const targets = targetFlags(writtenOutputs(batch, pass, variant));
  const { COLOR, DEPTH, NORMAL, INSTANCE_ID, SEMANTIC_ID } = targets;
  const [baseColor, metallicRoughness, normal, occlusion, emissive] = batch.textures.map(Boolean);

  const ALPHA = batch.alphaMode !== 'opaque';
  const LIT = COLOR && shading !== 'flat';
  const PBR = LIT && shading === 'pbr';
  const POINT_LIGHTS = LIT && Boolean(variant & Variant.POINT_LIGHTS);
  const SHADOWS = LIT && Boolean(variant & Variant.SHADOWS);
  const SHADING_NORMAL = LIT || NORMAL;
  const FACETS = SHADING_NORMAL && batch.faceted;
  const VIEW_POSITION = DEPTH || PBR || POINT_LIGHTS || SHADOWS || FACETS;
  return {
    ...targets,
    ALPHA,
    LIT,
    PBR,
    MORE_LIGHTS: LIT && Boolean(variant & Variant.MORE_LIGHTS),
    POINT_LIGHTS,
    SHADOWS,
    SHADING_NORMAL,
    FACETS,
    VIEW_POSITION,
    VIEW_SPACE: VIEW_POSITION || SHADING_NORMAL,
    SURFACE: COLOR || ALPHA || FACETS || DEPTH,
    LAMBERT: LIT && !PBR,
    IDS: INSTANCE_ID || SEMANTIC_ID,
    PULLED: batch.pulled,
    ATTRIBUTES: !batch.pulled,
    SKINNED: batch.skinned,
    DOUBLE_SIDED: SHADING_NORMAL && batch.doubleSided && !(variant & Variant.FROM_OUTSIDE),
    MASK: batch.alphaMode === 'mask',
    BLEND: batch.alphaMode === 'blend' && COLOR,
    COVERAGE: batch.alphaMode === 'blend' && !COLOR,
    RESTYLED: (COLOR || ALPHA) && Boolean(variant & Variant.RESTYLED),
    BASE_COLOR_MAP: (COLOR || ALPHA) && (baseColor || Boolean(variant & Variant.TEXTURE_OVERRIDE)),
    DETAIL_MAPS: PBR && (metallicRoughness || normal || occlusion || emissive),
    METALLIC_ROUGHNESS_MAP: PBR && metallicRoughness,
    NORMAL_MAP: PBR && normal,
    OCCLUSION_MAP: PBR && occlusion,
    EMISSIVE_MAP: PBR && emissive,
  };
}

interface MeshShader {
  sources: string[];
  buffers: GPUVertexBufferLayout[];
}

export function meshShader({ layout }: Batch, pass: PassFormat, flags: ShaderFlags): MeshShader {
  const vertexFields = wanted({
    position: true,
    normal: flags.SHADING_NORMAL,
    material: flags.SURFACE,
    uv: flags.BASE_COLOR_MAP,
    mapUvs: flags.DETAIL_MAPS,
    detail: flags.PBR,
    skin: flags.SKINNED,
  });
  const instanceFields = wanted({
    clipX: true,
    clipY: true,
    clipZ: true,
    clipW: true,
    viewX: flags.VIEW_SPACE,
    viewY: flags.VIEW_SPACE,
    viewZ: flags.VIEW_SPACE,
    tint: flags.RESTYLED,
    ids: flags.SURFACE || flags.IDS || flags.SKINNED,
  });
  const declarations = [
    wgslConstants({ ...SURFACE, ...PBR_BITS, ...PULL }),
    pass.wgslLocations(),
    ...[TILE, LIGHT, PROJECTION, SHADOW, MATERIAL].map((record) => record.struct()),
    layout.inputStruct(vertexFields, 0),
    layout.pullFunction(vertexFields, 'vertexWords', 'u32'),
    INSTANCE.inputStruct(instanceFields, vertexFields.length),
    INSTANCE.pullFunction(instanceFields, 'instanceWords', 'vec4u'),
  ];
  const stages = [
    packingSource,
    vertexSource,
    targetsSource,
    fragmentSource,
    depthSource,
    lightsSource,
    shadowSource,
    pbrSource,
  ];
  const buffers = [
    layout.bufferLayout(vertexFields, 0, 'vertex'),
    INSTANCE.bufferLayout(instanceFields, vertexFields.length, 'instance'),
  ];
  return { sources: [interfaceSource, ...declarations, ...stages], buffers: flags.ATTRIBUTES ? buffers : [] };
}

function wanted<Field extends string>(needs: Record<Field, boolean>): Field[] {
  return (Object.keys(needs) as Field[]).filter((field) => needs[field]);
}

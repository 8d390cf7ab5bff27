/** Works out the leanest variant of the mesh shader for a job: what is not asked for is not fetched, passed or run. */
import type { Output, Shading } from '../../api/types.js';
import type { Batch } from '../../assets/mesh.js';
import type { ShaderFlags } from '../../gpu/shader.js';
import { ItemFlag } from '../cull/draw-items.js';
import { type PassFormat, targetFlags } from './pass-format.js';

/** What a draw needs beyond its batch and its pass. */
export const Variant = {
  // Flags that hold for one span.
  ...ItemFlag,
  TEXTURE_OVERRIDE: 1 << 7,
  TRACED: 1 << 8,
  /** The first drawing of a blended surface: where its alpha is 1, it hides what is behind it. */
  OPAQUE_TEXELS: 1 << 9,
  /** The last drawing of a blended surface, for all outputs but colour. */
  COVERAGE: 1 << 10,
  // Flags that hold for a whole atlas if any of its scenes needs them.
  RESTYLED: 1 << 11,
  /** Lights beside the sun. */
  MORE_LIGHTS: 1 << 12,
  POINT_LIGHTS: 1 << 13,
  SPOT_LIGHTS: 1 << 14,
  SUN_SHADOWS: 1 << 15,
  /** Shadows of lights beside the sun. */
  MORE_SHADOWS: 1 << 16,
  ENVIRONMENT: 1 << 17,
  // Flags that hold for a sensor.
  AMBIENT_OCCLUSION: 1 << 18,
  TONE_MAPPING: 1 << 19,
} as const;

export function blends({ alphaMode }: Batch, variant: number): boolean {
  return alphaMode === 'blend' || (variant & Variant.FADED) > 0;
}

/** Blending is for colour only, so a blended surface writes either that or the rest. */
export function writtenOutputs(batch: Batch, pass: PassFormat, variant: number): readonly Output[] {
  if (!blends(batch, variant)) return pass.outputs;
  return pass.outputs.filter((output) => (output === 'color') !== Boolean(variant & Variant.COVERAGE));
}

export function cullModeOf({ doubleSided }: Batch, pass: PassFormat, variant: number): GPUCullMode {
  if (variant & Variant.BACK_FACES) return 'front';
  if (variant & (Variant.FROM_OUTSIDE | Variant.FRONT_FACES)) return 'back';
  // In a shadow map, a wall with one side still stops light from the other.
  return doubleSided || pass.isShadowMap ? 'none' : 'back';
}

export function meshFlags(batch: Batch, pass: PassFormat, variant: number, shading: Shading): ShaderFlags {
  const has = (bit: number): boolean => (variant & bit) !== 0;
  const targets = targetFlags(writtenOutputs(batch, pass, variant));
  const { COLOR, DEPTH, NORMAL, INSTANCE_ID, SEMANTIC_ID } = targets;
  const [baseColor, metallicRoughness, normal, occlusion, emissive] = batch.textures.map(Boolean);

  const TRACED = has(Variant.TRACED);
  const UNSNAPPED = has(Variant.UNSNAPPED);
  const WRITES_DEPTH = TRACED || UNSNAPPED;
  const SNAP_CORRECTION = UNSNAPPED || (DEPTH && !TRACED);
  const FADED = has(Variant.FADED);
  const MASK = batch.alphaMode === 'mask';
  const MATERIAL_ALPHA = batch.alphaMode !== 'opaque';
  const ALPHA = MATERIAL_ALPHA || FADED;
  const COVERAGE = blends(batch, variant) && !COLOR;
  const OPAQUE_TEXELS = has(Variant.OPAQUE_TEXELS);
  const RESTYLED = (COLOR || ALPHA) && has(Variant.RESTYLED);
  const holdsLabels = batch.labels === 'texture' && !has(Variant.TEXTURE_OVERRIDE);
  const BASE_COLOR_MAP = (COLOR || MATERIAL_ALPHA) && !holdsLabels && (baseColor || has(Variant.TEXTURE_OVERRIDE));
  const TEXTURE_LABELS = SEMANTIC_ID && holdsLabels;

  const LIT = COLOR && shading !== 'flat';
  const PBR = LIT && shading === 'pbr';
  const POINT_LIGHTS = LIT && has(Variant.POINT_LIGHTS);
  const SHADOWS = LIT && has(Variant.SUN_SHADOWS | Variant.MORE_SHADOWS);
  const AMBIENT_OCCLUSION = LIT && has(Variant.AMBIENT_OCCLUSION) && !blends(batch, variant);
  const MULTISAMPLED = AMBIENT_OCCLUSION && pass.samples > 1;
  const SHADING_NORMAL = LIT || NORMAL;
  const FACETS = SHADING_NORMAL && batch.faceted;
  const VIEW_POSITION = DEPTH || SNAP_CORRECTION || PBR || POINT_LIGHTS || SHADOWS || FACETS || MULTISAMPLED;
  const DETAIL_MAPS = PBR && (metallicRoughness || normal || occlusion || emissive);
  const cullsBack = cullModeOf(batch, pass, variant) === 'back';
  return {
    ...targets,
    TARGETS: targets.TARGETS || WRITES_DEPTH,
    TRACED,
    UNSNAPPED,
    WRITES_DEPTH,
    SNAP_CORRECTION,
    PER_SAMPLE: WRITES_DEPTH && pass.samples > 1,
    // Mesa's llvmpipe lets multisampled lines cross the scissor by half a pixel.
    CUTS_TO_TILE: has(Variant.SPILLS) || (batch.topology === 'lines' && pass.samples > 1),
    OCCLUDED: TRACED && !pass.isShadowMap,
    CULLS_BACK: TRACED && cullsBack,
    WIDE_INDICES: TRACED && batch.indexFormat === 'uint32',
    PULLED: batch.pulled,
    SKINNED: batch.skinned,
    // The two sides of a blended mesh share one shader.
    DOUBLE_SIDED: SHADING_NORMAL && !TRACED && (!cullsBack || has(Variant.FRONT_FACES)),

    ALPHA,
    MATERIAL_ALPHA,
    FADED,
    MASK,
    COVERAGE,
    OPAQUE_TEXELS,
    CUTS_OUT: MASK || COVERAGE || OPAQUE_TEXELS,
    BLEND: blends(batch, variant) && COLOR && !OPAQUE_TEXELS,
    RESTYLED,
    STYLE: RESTYLED || batch.skinned,
    FACTOR_OVERRIDES: RESTYLED && PBR,
    SURFACE: COLOR || ALPHA || FACETS || DEPTH || TEXTURE_LABELS,
    IDS: INSTANCE_ID || SEMANTIC_ID,
    VERTEX_LABELS: SEMANTIC_ID && batch.labels === 'vertices',
    TEXTURE_LABELS,
    UV: BASE_COLOR_MAP || TEXTURE_LABELS,
    BASE_COLOR_MAP,

    LIT,
    LAMBERT: LIT && !PBR,
    PBR,
    MORE_LIGHTS: LIT && has(Variant.MORE_LIGHTS),
    POINT_LIGHTS,
    SPOT_LIGHTS: LIT && has(Variant.SPOT_LIGHTS),
    SHADOWS,
    SUN_SHADOWS: LIT && has(Variant.SUN_SHADOWS),
    MORE_SHADOWS: LIT && has(Variant.MORE_SHADOWS),
    SPOT_SHADOWS: LIT && has(Variant.MORE_SHADOWS) && has(Variant.SPOT_LIGHTS),
    ENVIRONMENT: LIT && has(Variant.ENVIRONMENT),
    AMBIENT_OCCLUSION,
    MULTISAMPLED,
    TONE_MAPPING: COLOR && has(Variant.TONE_MAPPING),
    SHADING_NORMAL,
    FACETS,
    VIEW_POSITION,
    VIEW_SPACE: VIEW_POSITION || SHADING_NORMAL,
    DETAIL_MAPS,
    // A detail map's transform comes from storage, and Mesa 22 differentiates what depends on that wrongly.
    EXPLICIT_GRADIENTS: TRACED || DETAIL_MAPS,
    METALLIC_ROUGHNESS_MAP: PBR && metallicRoughness,
    NORMAL_MAP: PBR && normal,
    OCCLUSION_MAP: PBR && occlusion,
    EMISSIVE_MAP: PBR && emissive,
  };
}

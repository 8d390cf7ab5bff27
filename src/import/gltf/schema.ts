import * as v from 'valibot';
import { limits } from '../limits.js';

// The part of glTF that we read. Whatever else a file holds is dropped unchecked, and so cannot get it refused.

const FLOAT_MAX = 3.4e38;
const real = v.pipe(v.number(), v.minValue(-FLOAT_MAX), v.maxValue(FLOAT_MAX));
const natural = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const index = v.optional(natural);
const name = v.fallback(v.optional(v.string()), undefined);
const uvSet = v.pipe(natural, v.maxValue(limits.uvSets - 1));
const attributes = v.record(v.string(), natural);

type Reals = v.GenericSchema<number[]>;
type Members<T extends v.ObjectEntries> = v.GenericSchema<unknown, v.InferOutput<v.ObjectSchema<T, undefined>>>;

const reals = (length: number): Reals => v.pipe(v.array(real), v.length(length));

/** An object that reads as empty where it is left out. */
function members<T extends v.ObjectEntries>(
  entries: T,
  object: (entries: T) => v.GenericSchema = v.object,
): Members<T> {
  return v.nullish(object(entries), {} as never) as Members<T>;
}

/** An array that reads as empty where it is left out. */
function list<T extends v.GenericSchema>(item: T): v.GenericSchema<unknown, v.InferOutput<T>[]> {
  return v.nullish(v.array(item), []);
}

const meshopt = v.object({
  buffer: natural,
  byteOffset: v.optional(natural, 0),
  byteLength: natural,
  byteStride: v.pipe(natural, v.minValue(1), v.maxValue(256)),
  count: natural,
  mode: v.picklist(['ATTRIBUTES', 'TRIANGLES', 'INDICES']),
  filter: v.optional(v.picklist(['NONE', 'OCTAHEDRAL', 'QUATERNION', 'EXPONENTIAL', 'COLOR']), 'NONE'),
});

const bufferView = v.object({
  buffer: natural,
  byteOffset: v.optional(natural, 0),
  byteLength: natural,
  byteStride: index,
  extensions: members({ EXT_meshopt_compression: v.optional(meshopt), KHR_meshopt_compression: v.optional(meshopt) }),
});

const sparseRange = { bufferView: natural, byteOffset: v.optional(natural, 0) };

const accessor = v.object({
  bufferView: index,
  byteOffset: v.optional(natural, 0),
  componentType: v.picklist([5120, 5121, 5122, 5123, 5124, 5125, 5126]),
  normalized: v.optional(v.boolean(), false),
  count: natural,
  type: v.picklist(['SCALAR', 'VEC2', 'VEC3', 'VEC4', 'MAT2', 'MAT3', 'MAT4']),
  sparse: v.optional(
    v.object({
      count: natural,
      indices: v.object({ ...sparseRange, componentType: v.picklist([5121, 5123, 5125]) }),
      values: v.object(sparseRange),
    }),
  ),
});

const draco = v.object({ bufferView: natural, attributes });

const primitive = v.object({
  attributes,
  indices: index,
  material: index,
  mode: v.optional(v.picklist([0, 1, 2, 3, 4, 5, 6]), 4),
  targets: list(attributes),
  extensions: members({ KHR_draco_mesh_compression: v.optional(draco) }),
});

const textureInfo = v.object({
  index: natural,
  texCoord: v.optional(uvSet, 0),
  scale: v.optional(real, 1),
  strength: v.optional(real, 1),
  extensions: members({
    KHR_texture_transform: members({
      offset: v.optional(reals(2), [0, 0]),
      rotation: v.optional(real, 0),
      scale: v.optional(reals(2), [1, 1]),
      texCoord: v.optional(uvSet),
    }),
  }),
});
const textureSlot = v.nullish(textureInfo);
const rgba = v.optional(reals(4), [1, 1, 1, 1]);

const material = v.object({
  pbrMetallicRoughness: members({
    baseColorFactor: rgba,
    baseColorTexture: textureSlot,
    metallicFactor: v.optional(real, 1),
    roughnessFactor: v.optional(real, 1),
    metallicRoughnessTexture: textureSlot,
  }),
  normalTexture: textureSlot,
  occlusionTexture: textureSlot,
  emissiveTexture: textureSlot,
  // Some exporters add an alpha.
  emissiveFactor: v.optional(v.pipe(v.array(real), v.minLength(3)), [0, 0, 0]),
  alphaMode: v.optional(v.picklist(['OPAQUE', 'MASK', 'BLEND']), 'OPAQUE'),
  alphaCutoff: v.optional(real, 0.5),
  doubleSided: v.optional(v.boolean(), false),
  // Other extensions stay, to be warned of.
  extensions: members(
    {
      KHR_materials_unlit: v.optional(v.unknown()),
      KHR_materials_emissive_strength: members({ emissiveStrength: v.optional(real, 1) }),
      KHR_materials_transmission: members({
        transmissionFactor: v.optional(real, 0),
        transmissionTexture: textureSlot,
      }),
      KHR_materials_pbrSpecularGlossiness: v.optional(
        v.object({
          diffuseFactor: rgba,
          diffuseTexture: textureSlot,
          // Some exporters add an alpha.
          specularFactor: v.fallback(v.pipe(v.array(real), v.minLength(3)), [1, 1, 1]),
          glossinessFactor: v.optional(real, 1),
          specularGlossinessTexture: textureSlot,
        }),
      ),
    },
    v.looseObject,
  ),
});

const imageSource = v.optional(v.object({ source: index }));

const texture = v.object({
  source: index,
  sampler: index,
  extensions: members({
    KHR_texture_ktx: v.optional(v.object({ source: natural, layer: v.optional(natural, 0) })),
    KHR_texture_basisu: imageSource,
    GOOGLE_texture_basis: imageSource,
    EXT_texture_webp: imageSource,
    EXT_texture_avif: imageSource,
  }),
});

const node = v.object({
  name,
  children: list(natural),
  mesh: index,
  skin: index,
  weights: v.optional(v.array(real)),
  matrix: v.optional(reals(16)),
  translation: v.optional(reals(3)),
  rotation: v.optional(reals(4)),
  scale: v.optional(reals(3)),
  extras: v.optional(v.unknown()),
  extensions: members({
    KHR_node_visibility: v.optional(v.object({ visible: v.optional(v.boolean(), true) })),
    EXT_mesh_gpu_instancing: v.optional(v.object({ attributes })),
  }),
});

/** A mesh view of `MAGNUMX_mesh_views`, which lies in a node's `extras`. */
export const meshViewSchema = v.object({
  meshViewIndexOffset: natural,
  meshViewIndexCount: natural,
  meshViewMaterial: v.optional(v.pipe(v.number(), v.safeInteger(), v.minValue(-1))),
});

const filter = v.optional(v.number());

export const documentSchema = v.object({
  extensionsRequired: list(v.string()),
  buffers: list(v.object({ uri: v.optional(v.string()), byteLength: natural })),
  bufferViews: list(bufferView),
  accessors: list(accessor),
  meshes: list(v.object({ primitives: list(primitive), weights: list(real) })),
  materials: list(material),
  textures: list(texture),
  samplers: list(v.object({ magFilter: filter, minFilter: filter, wrapS: filter, wrapT: filter })),
  images: list(v.object({ uri: v.optional(v.string()), bufferView: index })),
  nodes: list(node),
  skins: list(v.object({ joints: v.array(natural), inverseBindMatrices: index })),
  scenes: list(v.object({ nodes: list(natural) })),
  scene: index,
});

export type Gltf = v.InferOutput<typeof documentSchema>;
export type GltfAccessor = v.InferOutput<typeof accessor>;
export type GltfDraco = v.InferOutput<typeof draco>;
export type GltfMeshopt = v.InferOutput<typeof meshopt>;
export type GltfNode = v.InferOutput<typeof node>;
export type GltfPrimitive = v.InferOutput<typeof primitive>;
export type GltfTextureInfo = v.InferOutput<typeof textureInfo>;
export type MeshView = v.InferOutput<typeof meshViewSchema>;

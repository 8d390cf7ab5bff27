import { mat4 } from 'gl-matrix';
import { checkBetween, checkNumbers, checkObject, invalidArgument } from '../api/checks.js';
import type { FileContent, MeshData, PartMaterial, Source, TemplateOptions, TemplatePart } from '../api/types.js';
import { cached } from '../math/cached.js';
import type { ImportContext } from './context.js';
import { identity } from './geometry.js';
import { importModel } from './import-model.js';
import { modelOfMesh } from './mesh-data.js';
import type { Material, Model, ModelImage, ModelTemplate, Part, Sampler } from './model.js';
import { importTexture } from './pixels.js';
import type { Bytes } from './platform.js';

const REPEAT: Sampler = {
  wrapU: 'repeat',
  wrapV: 'repeat',
  magFilter: 'linear',
  minFilter: 'linear',
  mipmapFilter: 'linear',
};

const has = (value: unknown, key: string): boolean => typeof value === 'object' && value !== null && key in value;
const isContent = (source: unknown): source is FileContent => has(source, 'readSideFile');
const isMesh = (source: unknown): source is MeshData => has(source, 'positions');

/** Makes one model of templates that each join several models or meshes. A source that repeats is decoded once. */
export async function assemble(
  templates: Record<string, TemplatePart[]>,
  options: TemplateOptions,
  context: ImportContext,
): Promise<Model> {
  const { name: label = 'addTemplates', prefix = '' } = checkObject('options', options);
  const assembler = new Assembler(options, context);
  try {
    const built: ModelTemplate[] = [];
    for (const [name, given] of Object.entries(checkObject('templates', templates))) {
      if (!Array.isArray(given)) throw invalidArgument(`templates["${name}"]`, given, 'an array of parts');
      const parts: Part[][] = [];
      for (const part of given) parts.push(await assembler.partsOf(checkObject(`a part of "${name}"`, part), name));
      built.push({ name: prefix + name, parts: parts.flat() });
    }
    return { label, templates: built };
  } catch (error) {
    for (const { pixels } of assembler.decoded) if (!Array.isArray(pixels)) pixels.close();
    throw error;
  }
}

class Assembler {
  readonly decoded = new Set<ModelImage>();
  private readonly models = new Map<TemplatePart['source'], Promise<Part[]>>();
  private readonly images = new Map<PartMaterial['texture'], Promise<ModelImage>>();

  constructor(
    private readonly options: TemplateOptions,
    private readonly context: ImportContext,
  ) {}

  async partsOf({ source, transform = identity(), material }: TemplatePart, template: string): Promise<Part[]> {
    const outer = Float64Array.from(checkNumbers(`a transform of "${template}"`, transform, 16));
    const parts: Part[] = [];
    const painted = new Map<Material, Promise<Material>>();
    for (const part of await cached(this.models, source, () => this.read(source, template))) {
      let { primitive } = part;
      const bare = primitive.material;
      if (material !== undefined && (bare.isDefault || isMesh(source)) && !primitive.colors) {
        primitive = { ...primitive, material: await cached(painted, bare, () => this.paint(bare, material)) };
        if (primitive.material.baseColor[3] === 0) continue;
      }
      parts.push({ primitive, transform: mat4.multiply(identity(), outer, part.transform) as Float64Array });
    }
    return parts;
  }

  private async read(source: TemplatePart['source'], template: string): Promise<Part[]> {
    const { options, context } = this;
    if (isMesh(source)) return modelOfMesh(template, source, context).templates[0].parts;
    const whole = { ...options, whole: true, name: `a part of "${template}"` };
    const model = await (isContent(source)
      ? importModel(source.bytes, { ...whole, name: source.name, resolve: (uri) => sideBytes(source, uri) }, context)
      : importModel(source, whole, context));
    const [{ parts, skeleton }] = model.templates;
    for (const { primitive } of parts)
      for (const { image } of Object.values(primitive.material.textures)) this.decoded.add(image);
    // A part cannot be posed. A skin stays in its bind pose, placed as its first joint is at rest.
    return parts.map(({ primitive, transform, skin }) => {
      if (!skin || !skeleton) return { primitive, transform };
      const joint = skeleton.restPose.subarray(16 * skin.joints[0]);
      const rigid = { ...primitive, joints: undefined, weights: undefined };
      return {
        primitive: rigid,
        transform: mat4.multiply(identity(), joint, skin.inverseBindMatrices) as Float64Array,
      };
    });
  }

  private async paint(bare: Material, given: PartMaterial): Promise<Material> {
    const {
      color = [1, 1, 1, 1],
      texture,
      metallic = 0,
      roughness = 1,
      emissive = [0, 0, 0],
    } = checkObject('material', given);
    const material: Material = {
      ...bare,
      baseColor: Array.from(checkNumbers('color', color, 4)),
      alphaMode: color[3] < 1 ? 'blend' : 'opaque',
      metallic: checkBetween('metallic', metallic, 0, 1),
      roughness: checkBetween('roughness', roughness, 0, 1),
      emissive: Array.from(checkNumbers('emissive', emissive, 3)),
    };
    if (texture === undefined || color[3] === 0 || this.context.textures === 'none') return material;
    const image = await cached(this.images, texture, () =>
      importTexture(isContent(texture) ? new File([texture.bytes as Bytes], texture.name) : texture, this.context),
    );
    this.decoded.add(image);
    return {
      ...material,
      textures: { baseColor: { image, sampler: REPEAT, uvSet: 0, transform: [1, 0, 0, 1, 0, 0] } },
    };
  }
}

async function sideBytes(file: FileContent, uri: string): Promise<Source> {
  return (await file.readSideFile(uri)).bytes;
}

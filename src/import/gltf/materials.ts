import { cached } from '../../math/cached.js';
import { defaultMaterial, unit } from '../geometry.js';
import type { Material, TextureRole, TextureUse } from '../model.js';
import type { Document } from './document.js';
import type { GltfTextureInfo } from './schema.js';
import { type Textures, uvSetOf } from './textures.js';

/** A material, whose textures arrive with `Textures.decode`, and what it needs of a primitive. */
interface MaterialNeeds {
  material: Material;
  uvSets: Set<number>;
  normalMapped: boolean;
}

const alphaModes = { OPAQUE: 'opaque', MASK: 'mask', BLEND: 'blend' } as const;

export class Materials {
  private readonly document: Document;
  private readonly textures: Textures;
  private readonly materials = new Map<number | undefined, MaterialNeeds>();
  private readonly conversions: (() => Promise<void>)[] = [];

  constructor(document: Document, textures: Textures) {
    this.document = document;
    this.textures = textures;
  }

  get(index: number | undefined, referrer: string): MaterialNeeds {
    return cached(this.materials, index, () => {
      const wanted = this.document.job.context.textures;
      // The first set is kept even for a plain material, since `Appearance.texture` can give it a texture.
      const needs = { material: defaultMaterial(), uvSets: new Set(wanted === 'none' ? [] : [0]), normalMapped: false };
      if (index === undefined) return { ...needs, material: { ...needs.material, isDefault: true } };
      const slots = this.read(index, referrer, needs.material);
      for (const [role, info] of Object.entries(slots) as [TextureRole, GltfTextureInfo | undefined][]) {
        if (!info || wanted === 'none' || (role !== 'baseColor' && (wanted !== 'all' || needs.material.unlit)))
          continue;
        this.textures.request(info, `the ${role} texture of materials[${index}]`, (use) => {
          needs.material.textures[role] = use;
        });
        needs.uvSets.add(uvSetOf(info));
        needs.normalMapped ||= role === 'normal';
      }
      this.planConversions(index, needs);
      return needs;
    });
  }

  /** Expresses other models of material in ours, and warns of those that it cannot. Call once the textures have arrived. */
  async convert(): Promise<void> {
    for (const conversion of this.conversions) await conversion();
  }

  private planConversions(index: number, { material, uvSets }: MaterialNeeds): void {
    const { json, job } = this.document;
    const { extensions, pbrMetallicRoughness: pbr } = json.materials[index];
    if (Object.keys(extensions).some((name) => !/^KHR_materials_(unlit|emissive_strength|transmission)$/.test(name))) {
      this.conversions.push(async () =>
        (await import('./extensions.js')).checkMaterialExtensions(extensions, json.extensionsRequired, job),
      );
    }
    if (material.unlit || job.context.labels) return;
    const plan = (info: GltfTextureInfo | null | undefined, convert: (map?: TextureUse) => Promise<void>): void => {
      let map: TextureUse | undefined;
      if (info && job.context.textures !== 'none') {
        this.textures.request(info, `an extension of materials[${index}]`, (use) => {
          map = use;
        });
        uvSets.add(uvSetOf(info));
      }
      this.conversions.push(() => convert(map));
    };
    const glossy = extensions.KHR_materials_pbrSpecularGlossiness;
    if (glossy) {
      plan(glossy.specularGlossinessTexture, async (map) =>
        (await import('./specular-glossiness.js')).convertSpecularGlossiness(material, glossy, map, job),
      );
    }
    const { transmissionFactor: factor, transmissionTexture } = extensions.KHR_materials_transmission;
    if (factor > 0) {
      plan(transmissionTexture, async (map) =>
        (await import('./transmission.js')).applyTransmission(
          material,
          factor,
          map,
          !!pbr.metallicRoughnessTexture,
          job,
        ),
      );
    }
  }

  /** Fills in `material`, and returns the textures that it names. */
  private read(
    index: number,
    referrer: string,
    material: Material,
  ): Record<TextureRole, GltfTextureInfo | null | undefined> {
    const source = this.document.get('materials', index, referrer);
    const { pbrMetallicRoughness: pbr, extensions } = source;
    const glossy = extensions.KHR_materials_pbrSpecularGlossiness;
    const { emissiveStrength } = extensions.KHR_materials_emissive_strength;
    const emissive = source.emissiveFactor.slice(0, 3).map((value) => Math.max(value * emissiveStrength, 0));
    if (!emissive.every((value) => Number.isFinite(Math.fround(value)))) {
      throw this.document.job.invalid(`the emission of materials[${index}] is not finite`);
    }
    Object.assign(material, {
      baseColor: glossy?.diffuseFactor ?? pbr.baseColorFactor,
      alphaMode: alphaModes[source.alphaMode],
      alphaCutoff: source.alphaCutoff,
      doubleSided: source.doubleSided,
      unlit: extensions.KHR_materials_unlit !== undefined,
      metallic: glossy ? 0 : unit(pbr.metallicFactor),
      roughness: unit(glossy ? 1 - glossy.glossinessFactor : pbr.roughnessFactor),
      emissive,
      normalScale: source.normalTexture?.scale ?? 1,
      occlusionStrength: unit(source.occlusionTexture?.strength ?? 1),
    } satisfies Omit<Material, 'textures'>);
    return {
      baseColor: glossy ? glossy.diffuseTexture : pbr.baseColorTexture,
      metallicRoughness: glossy ? undefined : pbr.metallicRoughnessTexture,
      normal: source.normalTexture,
      occlusion: source.occlusionTexture,
      emissive: emissive.some((value) => value > 0) ? source.emissiveTexture : undefined,
    };
  }
}

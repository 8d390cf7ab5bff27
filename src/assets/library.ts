import { ManyviewError, unknownName } from '../api/errors.js';
import type { AddedFile, FileOptions, MeshOptions } from '../api/types.js';
import type { Gpu } from '../gpu/gpu.js';
import type { FloatImage } from '../import/images/radiance.js';
import type { Model, ModelImage } from '../import/model.js';
import { EnvironmentMaps } from './environment/environment-maps.js';
import { type MaterialSettings, MaterialStore, materialsOf } from './materials/material-store.js';
import { type NamedTexture, NamedTextures } from './materials/named-textures.js';
import { type TextureArray, TextureStore } from './materials/texture-store.js';
import { Lease } from './memory/lease.js';
import { MeshStore } from './store/mesh-store.js';
import type { Shape, Template } from './template.js';
import { TemplateBuilder } from './template-builder.js';

interface FileEntry {
  readonly label: string;
  readonly lease: Lease;
  /** The file's templates that no later file has replaced. */
  readonly templates: Set<Template>;
}

export type { NamedTexture };

/** Templates and textures by name, and the files that they came from. */
export class Library {
  readonly meshes: MeshStore;
  readonly environmentMaps: EnvironmentMaps;
  /** Goes up whenever a template takes another shape. */
  revision = 0;
  private readonly textures: TextureStore;
  private readonly materials: MaterialStore;
  private readonly templates = new Map<string, { template: Template; file: FileEntry }>();
  private readonly namedTextures = new NamedTextures((lease) => this.free(lease));
  private readonly files = new WeakMap<AddedFile, FileEntry>();
  private lastUpload: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly gpu: Gpu,
    private readonly settings: MaterialSettings & { preloadsCode: boolean },
  ) {
    this.meshes = new MeshStore(gpu, settings.pbr, settings.preloadsCode);
    this.textures = new TextureStore(gpu);
    this.environmentMaps = new EnvironmentMaps(gpu, this.textures);
    this.materials = new MaterialStore(gpu, this.textures, settings);
  }

  /** The texture arrays of `addTexture`'s images, indexed by `NamedTexture.arrayIndex`. */
  get namedArrays(): readonly TextureArray[] {
    return this.namedTextures.arrays;
  }

  has(name: string): boolean {
    return this.templates.has(name);
  }

  template(name: string): Template {
    const entry = this.templates.get(name);
    if (entry) return entry.template;
    throw unknownName('template', name, this.templates, 'addFile');
  }

  /** `null` for a name that was added while textures are off. */
  texture(name: string): NamedTexture | null {
    return this.namedTextures.get(name);
  }

  /** @param number Counts the user's calls, which may finish in any order. */
  addModel(model: Model, options: FileOptions & MeshOptions, number: number): Promise<AddedFile> {
    const { replace = false, generateMipmaps = true, dynamic = false, signal } = options;
    const images = materialsOf(model).flatMap(({ textures }) =>
      Object.values(textures).flatMap((use) => use?.image ?? []),
    );
    return this.upload(images, async (lease) => {
      signal?.throwIfAborted();
      const taken = replace ? undefined : model.templates.find(({ name }) => this.has(name));
      if (taken) {
        const message = `a template named "${taken.name}" exists. Pass prefix, name, or replace: true.`;
        throw new ManyviewError('name-in-use', `${model.label}: ${message}`);
      }
      const materials = await this.materials.add(model, generateMipmaps, lease);
      const owner = { lease, number, signal, dynamic };
      const shapes = await new TemplateBuilder(this.gpu, this.meshes, model, owner).build(materials);
      signal?.throwIfAborted();
      this.gpu.assertUsable();

      // Nothing could be seen of the file so far, and nothing can fail from here.
      const file: FileEntry = { label: model.label, lease, templates: new Set() };
      const names = model.templates.map(({ name }) => name);
      for (const [index, name] of names.entries()) this.publish(name, shapes[index], file);
      const added = { names };
      this.files.set(added, file);
      return added;
    });
  }

  /** @param onReplace Must move the instances of the old texture to the new one. */
  addTexture(
    name: string,
    image: ModelImage | undefined,
    replace: boolean,
    onReplace: (old: NamedTexture) => void,
  ): Promise<void> {
    return this.upload(image ? [image] : [], async (lease) => {
      if (!replace && this.namedTextures.has(name)) {
        throw new ManyviewError(
          'name-in-use',
          `A texture named "${name}" exists. Choose another name, or pass replace: true.`,
        );
      }
      const srgb = this.settings.colorSpace === 'srgb' && !image?.linear;
      // Any material may come to use the texture, so its alpha can be fitted to none.
      const requests = image ? [{ image, srgb, generateMipmaps: true }] : [];
      const [slot] = await this.textures.add(requests, lease);
      this.gpu.assertUsable();
      const old = this.namedTextures.set(name, slot, lease);
      if (old) onReplace(old);
    });
  }

  addEnvironmentMap(name: string, image: FloatImage): Promise<void> {
    return this.upload([], (lease) => this.environmentMaps.add(name, image, lease));
  }

  removeTexture(name: string): void {
    this.namedTextures.remove(name);
  }

  removeFile(added: AddedFile): void {
    const file = this.files.get(added);
    if (!file) {
      throw new ManyviewError(
        'invalid-argument',
        'file must be what addFile of this renderer gave, and not yet removed.',
      );
    }
    for (const { name, instanceCount } of file.templates) {
      if (instanceCount === 0) continue;
      const message = `"${name}" has ${instanceCount} live instances. Remove their nodes, or clear their scenes, first.`;
      throw new ManyviewError('file-in-use', `${file.label}: ${message}`);
    }
    for (const { name } of file.templates) this.templates.delete(name);
    file.templates.clear();
    this.free(file.lease);
    this.files.delete(added);
  }

  destroy(): void {
    this.templates.clear();
    this.namedTextures.clear();
    this.meshes.levelQueue.clear();
  }

  private publish(name: string, shape: Shape, file: FileEntry): void {
    const replaced = this.templates.get(name);
    const template = replaced?.template ?? { name, shape, instanceCount: 0 };
    template.shape = shape;
    if (replaced) this.revision++;
    file.templates.add(template);
    this.templates.set(name, { template, file });
    replaced?.file.templates.delete(template);
    if (replaced?.file.templates.size === 0) this.free(replaced.file.lease);
  }

  /** A later upload would overwrite the lease's ranges, so they stay taken while a caller's encoder may draw them. */
  private free(lease: Lease): void {
    this.gpu.pending.afterwards(() => lease.free());
  }

  /** Runs uploads one at a time, so that a name found free stays free. A failed one gives back all that it took. */
  private upload<T>(images: ModelImage[], work: (lease: Lease) => Promise<T>): Promise<T> {
    const result = this.lastUpload.then(async () => {
      const lease = new Lease();
      try {
        this.gpu.assertUsable();
        return await work(lease);
      } catch (error) {
        lease.free();
        throw error;
      } finally {
        for (const { pixels } of images) if (!Array.isArray(pixels)) pixels.close();
      }
    });
    this.lastUpload = result.then(ignore, ignore);
    return result;
  }
}

function ignore(): void {}

import { checkBoolean, checkString } from '../api/checks.js';
import * as known from '../api/core-options.js';
import type * as api from '../api/types.js';
import type { ImportContext } from '../import/context.js';
import { importEnvironment } from '../import/import-environment.js';
import { importModel } from '../import/import-model.js';
import { modelOfMesh } from '../import/mesh-data.js';
import type { Model } from '../import/model.js';
import { importTexture } from '../import/pixels.js';
import { CallOrder, type Claim } from './call-order.js';
import type { Library, NamedTexture } from './library.js';

/** Imports what users add, side by side, and hands it to the library in the order of their calls. */
export class AssetLoader {
  /** How many models have been asked for. */
  modelCount = 0;
  private readonly templateCalls = new CallOrder();
  private readonly textureCalls = new CallOrder();
  private readonly environmentCalls = new CallOrder();

  constructor(
    private readonly library: Library,
    private readonly context: ImportContext,
  ) {}

  addFile(source: api.Source | api.ParsedGltf, options: api.FileOptions): Promise<api.AddedFile> {
    const {
      whole,
      name,
      prefix = '',
      replace,
      generateMipmaps,
      signal,
    } = known.checkFileOptions(options, this.context.warn);
    const claim = { name: whole && name !== undefined ? prefix + name : undefined, prefix, signal };
    return this.addModel(claim, importModel(source, options, this.context), { replace, generateMipmaps, signal });
  }

  addTemplates(templates: Record<string, api.TemplatePart[]>, options: api.TemplateOptions): Promise<api.AddedFile> {
    const { prefix, replace, generateMipmaps, signal } = known.checkFileOptions(options, this.context.warn);
    const loading = import('../import/assemble.js').then(({ assemble }) => assemble(templates, options, this.context));
    return this.addModel({ prefix, signal }, loading, { replace, generateMipmaps, signal });
  }

  addMesh(name: string, mesh: api.MeshData, options: api.MeshOptions): Promise<api.AddedFile> {
    const { context } = this;
    const { replace = false, dynamic = false } = known.checkMeshOptions(options, context.warn);
    const checked = { replace: checkBoolean('replace', replace), dynamic: checkBoolean('dynamic', dynamic) };
    return this.addModel({ name }, modelOfMesh(name, known.checkMeshMembers(mesh, context.warn), context), checked);
  }

  /** @param onReplace As for `Library.addTexture`. */
  addTexture(
    name: string,
    source: api.TextureSource,
    options: api.TextureOptions,
    onReplace: (old: NamedTexture) => void,
  ): Promise<void> {
    const { context, library } = this;
    const replace = checkBoolean('replace', known.checkTextureOptions(options, context.warn).replace ?? false);
    checkString('name', name);
    const loading = context.textures === 'none' ? undefined : importTexture(source, context);
    return this.textureCalls.run(
      { name },
      loading,
      () => [name],
      (image) => library.addTexture(name, image, replace, onReplace),
    );
  }

  addEnvironmentMap(name: string, source: api.Source | api.Pixels): Promise<void> {
    checkString('name', name);
    const loading = importEnvironment(source, this.context);
    return this.environmentCalls.run(
      { name },
      loading,
      () => [name],
      (image) => this.library.addEnvironmentMap(name, image),
    );
  }

  private addModel(
    claim: Claim,
    loading: Model | Promise<Model>,
    options: api.FileOptions & api.MeshOptions,
  ): Promise<api.AddedFile> {
    const number = this.modelCount++;
    const namesOf = ({ templates }: Model): string[] => templates.map(({ name }) => name);
    return this.templateCalls.run(claim, loading, namesOf, (model) => this.library.addModel(model, options, number));
  }
}

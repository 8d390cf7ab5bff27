import type {
  AddedFile,
  Bounds,
  FileOptions,
  MeshChanges,
  MeshData,
  MeshHierarchyStats,
  MeshOptions,
  ParsedGltf,
  Pixels,
  Skeleton,
  TextureOptions,
  TextureSource,
} from './assets.js';
import type { ClipDepth, ColorSpace, Mat4, Shading, Source, Vec4, Warning } from './basics.js';
import type { FileContent, ReadOptions, TemplateOptions, TemplatePart } from './files.js';
import type { Appearance, Environment, InstanceOptions, Light, NodeOptions, SceneStats } from './scene.js';
import type { Sensor, SensorOptions } from './sensor.js';

export interface RendererOptions extends SensorOptions {
  /** Default: the product of `tileCount`, else 1. */
  sceneCount?: number;
  /** The caller's device. It is never destroyed by the renderer. */
  device?: GPUDevice;
  /** Default: `'flat'`, the base colour with no lights. */
  shading?: Shading;
  /** The share of base colour that lit surfaces get unlit. Default: 0.1. */
  ambient?: number;
  /** Comes out as `round(255 * value)`. Default: `[0, 0, 0, 1]`. */
  clearColor?: Vec4;
  /** Default: `'srgb'`, as glTF says. `'passthrough'` converts nothing, as Habitat does. */
  colorSpace?: ColorSpace;
  /** The depth range of the projections given. Default: `'negative-one-to-one'`, as `mat4.perspective`. */
  clipDepth?: ClipDepth;
  /** `false` decodes and uploads no image. Default: `true`. */
  textures?: boolean;
  /** Gets each warning once. Default: `console.warn`. */
  onWarning?: (warning: Warning) => void;
}

export interface RendererStats {
  /** The calls of the last draw by any sensor. `triangles`, `culled` and `traced` describe that draw too. */
  drawCalls: number;
  triangles: number;
  /** Meshes left out because they were out of view. */
  culled: number;
  /** Meshes in view that were traced, not rasterised. `triangles` includes their triangles. */
  traced: number;
  /** The present size of all buffers and textures. */
  gpuBytes: number;
}

/** Assets and scenes, with a default sensor of its own. */
export interface Renderer extends Sensor {
  readonly device: GPUDevice;
  readonly sceneCount: number;
  readonly colorSpace: ColorSpace;
  readonly clipDepth: ClipDepth;
  addSensor(options?: SensorOptions): Sensor;
  /** Compiles, off the thread, the pipelines that the scenes and sensors now need, so that `draw` does not stall. */
  prepare(): Promise<void>;

  addFile(source: Source | ParsedGltf, options?: FileOptions): Promise<AddedFile>;
  /** Makes a template of each list of parts, all as one file. Leave their arrays as they are until this settles. */
  addTemplates(templates: Record<string, TemplatePart[]>, options?: TemplateOptions): Promise<AddedFile>;
  /** Reads a file of any format as `addFile` would, for code that parses it itself. */
  readFile(source: Source, options?: ReadOptions): Promise<FileContent>;
  /** Frees a file's templates. Throws while instances use them. */
  removeFile(file: AddedFile): void;
  /** Makes a template of arrays. `removeFile` removes it. */
  addMesh(name: string, mesh: MeshData, options?: MeshOptions): Promise<AddedFile>;
  /** Moves the vertices of a mesh that was added with `dynamic: true`, in all its instances. */
  updateMesh(name: string, changes: MeshChanges): void;
  /** Adds an image for `Appearance.texture`. Pixels, bitmaps and canvases are copied as they are at the call. */
  addTexture(name: string, source: TextureSource, options?: TextureOptions): Promise<void>;
  /** Frees a texture. Throws while instances use it. */
  removeTexture(name: string): void;
  /** Adds an equirectangular image for `Environment.map`, with +Y at the top, Radiance `.hdr` included. */
  addEnvironmentMap(name: string, source: Source | Pixels): Promise<void>;
  hasMeshHierarchy(name: string): boolean;
  /** The box around a template, with any skin at rest. An empty template gives zeros. */
  meshHierarchyBounds(name: string): Bounds;
  meshHierarchyStats(name: string): MeshHierarchyStats;
  /** The joints' names, or none without a skin. The first skin's joints come first, in its order. */
  meshHierarchyJoints(name: string): string[];
  meshHierarchySkeleton(name: string): Skeleton | undefined;

  /** Returns the new node: the lowest id that the scene has free. */
  addMeshHierarchy(scene: number, name: string, options?: InstanceOptions): number;
  addEmptyNode(scene: number, options?: NodeOptions): number;
  /** Removes a node with its children and their lights. */
  removeNode(scene: number, node: number): void;
  /** Removes all nodes and lights. Cameras and the environment stay. */
  clear(scene: number): void;
  setTransformation(scene: number, node: number, matrix: Mat4): void;
  /** The scene's own matrices, to write into: 16 floats a node, valid until that scene gains a node. */
  transformations(scene: number): Float32Array;
  setAppearance(scene: number, node: number, appearance: Appearance): void;
  /** 16 floats a joint, in the order of `meshHierarchyJoints`, in the template's space. */
  setPose(scene: number, node: number, joints: Float32Array): void;

  addLight(scene: number, light: Light): number;
  updateLight(scene: number, light: number, changes: Partial<Light>): void;
  clearLights(scene: number): void;
  setEnvironment(scene: number, environment: Environment): void;
  /**
   * Calls `changes` at once. If that throws, the nodes and lights that it added go, and what its `set…` and
   * `updateLight` calls changed is restored. A removal stays, with all earlier changes to its scene. So do assets,
   * cameras and writes to `transformations`. A call within another is part of the outer one.
   */
  atomically<T>(changes: () => T): T;

  sceneStats(scene: number): SceneStats;
  stats(): RendererStats;
  /** Hands a warning to `onWarning`, once, for code that is built on the renderer. */
  warn(warning: Warning): void;
}

/// <reference types="@webgpu/types" preserve="true" />

/** 16 numbers, column-major, as gl-matrix and three.js store them. */
export type Mat4 = ArrayLike<number>;
export type Vec3 = ArrayLike<number>;
export type Vec4 = ArrayLike<number>;

/** A URL, the bytes themselves or, in Node, a path. */
export type Source = string | URL | Blob | ArrayBufferLike | ArrayBufferView;
export type Output = 'color' | 'depth' | 'instanceId' | 'semanticId' | 'normal';
export type Shading = 'flat' | 'lambert' | 'pbr';
export type ColorSpace = 'srgb' | 'passthrough';
export type ClipDepth = 'negative-one-to-one' | 'zero-to-one';

export interface Warning {
  code: string;
  message: string;
}

export interface SensorOptions {
  /** Default: `[128, 128]`. */
  tileSize?: readonly [width: number, height: number];
  /** The grid that `present` shows, with scene 0 at the top left. Default: near-square. */
  tileCount?: readonly [columns: number, rows: number];
  /** Default: `['color']`. An output that is not asked for costs nothing. */
  outputs?: readonly Output[];
  /** The geometric error allowed, in pixels. Default: 0, exact. */
  lodError?: number;
  /** Smooths colour only. Default: 1. */
  samples?: 1 | 4;
}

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

export interface FileOptions {
  /** Makes the file one template, in place of one per root node. Implied for a file without scenes. */
  whole?: boolean;
  /** Of a whole file's template. Default: the path or URL as given. */
  name?: string;
  /** Put before every template name. */
  prefix?: string;
  /** `true` takes over names in use, and their live instances take the new look. Default: `false`, an error. */
  replace?: boolean;
  /** Default: `true`. */
  generateMipmaps?: boolean;
  /** Supplies side files, or `undefined` for one that is missing. Default: they lie beside the file. */
  resolve?: (uri: string) => Source | undefined | Promise<Source | undefined>;
  /** Aborting rejects with the signal's reason, and leaves the renderer as it was. */
  signal?: AbortSignal;
  /** Counts bytes read. */
  onProgress?: (progress: { loaded: number; total?: number }) => void;
}

export interface AddedFile {
  /** The templates that the file brought. */
  readonly names: string[];
}

/** Only the members given change. */
export interface Appearance {
  semanticId?: number;
  /** Multiplies the base colour. */
  tint?: Vec4;
  /** Stands in for the file's whole base colour: factor, vertex colours and texture. `null` undoes it. */
  color?: Vec4 | null;
  /** A name from `addTexture` that stands in for the base colour texture. `null` undoes it. */
  texture?: string | null;
  /** `true` ignores lights, as `KHR_materials_unlit` does. */
  unlit?: boolean;
  /** `false` hides the node and its children. */
  visible?: boolean;
}

export interface NodeOptions {
  parent?: number;
}

export interface InstanceOptions extends NodeOptions, Appearance {
  /** Lies beneath the node's transformation. Children and lights do not inherit it. */
  bake?: Mat4;
}

export interface DirectionalLight {
  type: 'directional';
  /** In which the light travels. */
  direction: Vec3;
  color?: Vec3;
  node?: number;
  /** At most one light of a scene casts shadows. */
  shadow?: boolean;
}

export interface PointLight {
  type: 'point';
  position: Vec3;
  color?: Vec3;
  range?: number;
  node?: number;
}

/** In world space, or in the space of `node`. */
export type Light = DirectionalLight | PointLight;

/** Only the members given change. */
export interface Environment {
  clearColor?: Vec4;
  ambient?: number;
}

/** Tightly packed as `[scene][row, top first][column][channel]`. */
export interface Frame {
  sceneCount: number;
  width: number;
  height: number;
  /** RGBA. */
  color?: Uint8Array;
  /** Metres along the view axis; 0 where nothing is. */
  depth?: Float32Array;
  /** The node plus 1; 0 where nothing is. */
  instanceId?: Uint32Array;
  /** 0 where nothing is, or none was given. */
  semanticId?: Uint32Array;
  /** Camera-space xyz; zeros where nothing is. */
  normal?: Float32Array;
}

export interface Bounds {
  min: [x: number, y: number, z: number];
  max: [x: number, y: number, z: number];
}

/** What it takes to drive a skinned template from another program's bones. Joints are as in `meshHierarchyJoints`. */
export interface Skeleton {
  /** The file's own pose, as `setPose` takes it. */
  restPose: Float32Array;
  /** The pose that leaves vertices where the mesh stores them: each inverse bind matrix, inverted. */
  bindPose: Float32Array;
  /** The first skin's joints, as indices, in the order of a depth-first walk of the file's nodes. */
  depthFirstJoints: number[];
  /** Of the first skinned mesh's node, in the template's space. glTF ignores it; some engines do not. */
  meshTransformation: Float32Array;
}

export interface MeshHierarchyStats {
  triangles: number;
  textures: number;
  drawCount: number;
  drawBatchCount: number;
}

export interface SceneStats {
  nodeCount: number;
  /** Meshes before culling, after the parts of each template were merged. */
  drawCount: number;
  /** Distinct sets of pipeline and bindings among them. */
  drawBatchCount: number;
}

export interface RendererStats {
  /** Of the last draw, by any sensor, as are `triangles` and `culled`. */
  drawCalls: number;
  triangles: number;
  /** Meshes left out because they were out of view. */
  culled: number;
  /** Of all buffers and textures, now. */
  gpuBytes: number;
}

export interface DrawOptions {
  /** Draws only these; other tiles keep their picture. */
  scenes?: Iterable<number>;
  /** Records into this encoder and submits nothing. Submit it before the sensor reads, and before you await. */
  encoder?: GPUCommandEncoder;
}

export interface PresentOptions {
  /** Default: colour, or else the sensor's first output. */
  output?: Output;
  /** Shows one scene in place of the grid. */
  scene?: number;
}

/** One camera per scene, and the pictures that they take. */
export interface Sensor {
  updateCamera(scene: number, projection: Mat4, view: Mat4): void;
  draw(options?: DrawOptions): void;
  /** The last `draw()` before this call, even if more follow at once. With `into`, fills and returns that frame. */
  read(into?: Frame): Promise<Frame>;
  /** The layout of `read()`, left on the GPU in a buffer that the sensor owns and fills again at the next call. */
  pack(output: Output, options?: { encoder?: GPUCommandEncoder }): GPUBuffer;
  /** Shows the last `draw()`, centred and as large as fits with square pixels. It never resizes the canvas. */
  present(canvas: HTMLCanvasElement | OffscreenCanvas, options?: PresentOptions): void;
  destroy(): void;
}

/** Assets and scenes, with a default sensor of its own. */
export interface Renderer extends Sensor {
  readonly device: GPUDevice;
  readonly sceneCount: number;
  addSensor(options?: SensorOptions): Sensor;

  addFile(source: Source, options?: FileOptions): Promise<AddedFile>;
  /** An error while instances use the file. */
  removeFile(file: AddedFile): void;
  /** For `Appearance.texture`. */
  addTexture(name: string, source: Source): Promise<void>;
  hasMeshHierarchy(name: string): boolean;
  /** Of a skinned template: at rest. Of an empty one: zeros. */
  meshHierarchyBounds(name: string): Bounds;
  meshHierarchyStats(name: string): MeshHierarchyStats;
  /** Empty without a skin. The first skin's joints come first, in its order. */
  meshHierarchyJoints(name: string): string[];
  meshHierarchySkeleton(name: string): Skeleton | undefined;

  /** Returns the new node: the lowest id that the scene has free. */
  addMeshHierarchy(scene: number, name: string, options?: InstanceOptions): number;
  addEmptyNode(scene: number, options?: NodeOptions): number;
  /** With its children and lights. */
  removeNode(scene: number, node: number): void;
  /** Removes all nodes and lights. Cameras and the environment stay. */
  clear(scene: number): void;
  setTransformation(scene: number, node: number, matrix: Mat4): void;
  /** Live, 16 floats a node; valid until that scene gains a node. */
  transformations(scene: number): Float32Array;
  setAppearance(scene: number, node: number, appearance: Appearance): void;
  /** 16 floats a joint, in the order of `meshHierarchyJoints`, in the template's space. */
  setPose(scene: number, node: number, joints: Float32Array): void;

  addLight(scene: number, light: Light): number;
  updateLight(scene: number, light: number, changes: Partial<Light>): void;
  clearLights(scene: number): void;
  setEnvironment(scene: number, environment: Environment): void;

  sceneStats(scene: number): SceneStats;
  stats(): RendererStats;
  /** Hands a warning to `onWarning`, once, for code that is built on the renderer. */
  warn(warning: Warning): void;
}

/** OpenCV's pinhole model: y runs down, and (0, 0) is the centre of the top-left pixel. */
export interface Intrinsics {
  fx: number;
  fy: number;
  cx: number;
  cy: number;
  width: number;
  height: number;
  near: number;
  /** May be `Infinity`. */
  far: number;
  clipDepth?: ClipDepth;
}

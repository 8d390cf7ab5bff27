/** The members of each options object of the core. The compiler holds these lists to the types. */
import type * as api from './types.js';
import { type OptionNames, optionsCheck, type Warn } from './unknown-options.js';

// biome-ignore-start format: lists of names
const SENSOR: OptionNames<api.SensorOptions> = {
  tileSize: 'resolution size width height',
  tileCount: 1,
  outputs: 1,
  lodError: 1,
  samples: 'antialias msaa',
  traceAbove: 1,
  layers: 1,
  lens: 'distortion',
  ambientOcclusion: 'ssao',
  toneMapping: 1,
};
const APPEARANCE: OptionNames<api.Appearance> = {
  semanticId: 'label',
  tint: 1,
  color: 1,
  texture: 'map',
  unlit: 1,
  visible: 'hidden',
  opacity: 'alpha transparent',
  metallic: 'metalness',
  roughness: 1,
  textureRepeat: 1,
  layers: 1,
  showIn: 1,
};
const LIGHT = { type: 1, color: 'intensity', node: 'parent', shadow: 1 } as const;
const POINT = { ...LIGHT, position: 1, range: 'distance' } as const;
const CLIP = { near: 1, far: 1 } as const;
const CALIBRATION = { ...CLIP, fx: 1, fy: 1, cx: 1, cy: 1 } as const;

export const checkSensorOptions = optionsCheck<api.SensorOptions>('options', SENSOR);
export const checkRendererOptions = optionsCheck<api.RendererOptions>('options', {
  ...SENSOR,
  sceneCount: 'scenes',
  device: 1,
  shading: 1,
  ambient: 1,
  clearColor: 'background',
  colorSpace: 1,
  clipDepth: 1,
  textures: 1,
  onWarning: 1,
});
export const checkOcclusionOptions = optionsCheck<api.AmbientOcclusion>('ambientOcclusion', {
  radius: 1,
  intensity: 'strength',
});
export const checkLensMembers = optionsCheck<api.Lens>('lens', {
  ...CALIBRATION,
  model: 1,
  distortion: 'k1 k2 k3 k4 p1 p2',
  xi: 1,
  alpha: 1,
});
export const checkIntrinsicsMembers = optionsCheck<api.Intrinsics>('camera', {
  ...CALIBRATION,
  width: 1,
  height: 1,
  clipDepth: 1,
});

export const checkFileOptions = optionsCheck<api.FileOptions>('options', {
  whole: 1,
  name: 1,
  prefix: 1,
  replace: 'overwrite',
  generateMipmaps: 1,
  missingImages: 1,
  semanticColors: 1,
  keepUpAxis: 1,
  resolve: 1,
  signal: 1,
  onProgress: 1,
});
export const checkMeshMembers = optionsCheck<api.MeshData>('mesh', {
  positions: 'vertices',
  indices: 'faces triangles',
  normals: 1,
  uvs: 'texcoords',
  colors: 1,
  semanticIds: 1,
  topology: 'mode',
  doubleSided: 1,
});
export const checkMeshOptions = optionsCheck<api.MeshOptions>('options', { replace: 'overwrite', dynamic: 1 });
export const checkMeshChanges = optionsCheck<api.MeshChanges>('changes', { positions: 'vertices', normals: 1 });
export const checkTextureOptions = optionsCheck<api.TextureOptions>('options', { replace: 1 });

export const checkNodeOptions = optionsCheck<api.NodeOptions>('options', { parent: 1 });
export const checkInstanceOptions = optionsCheck<api.InstanceOptions>('options', {
  ...APPEARANCE,
  parent: 1,
  bake: 'transform matrix',
});
export const checkAppearanceMembers = optionsCheck<api.Appearance>('appearance', APPEARANCE);
export const checkEnvironmentMembers = optionsCheck<api.Environment>('environment', {
  clearColor: 'backgroundColor',
  ambient: 1,
  map: 1,
  mapIntensity: 1,
  mapRotation: 1,
  showMap: 1,
  mapLighting: 1,
});
const checkDirectionalLight = optionsCheck<Partial<api.DirectionalLight>>('a directional light', {
  ...LIGHT,
  direction: 'position',
});
const checkPointLight = optionsCheck<Partial<api.PointLight & { shadow: boolean }>>('a point light', POINT);
const checkAnyLight = optionsCheck<Partial<api.Light>>('light', {
  ...POINT,
  direction: 'target',
  innerConeAngle: 'penumbra',
  outerConeAngle: 'angle',
});

export const checkCameraOptions = optionsCheck<api.CameraOptions>('options', { node: 1 });
export const checkPointOptions = optionsCheck<api.PointOptions>('options', { view: 1 });
export const checkDrawOptions = optionsCheck<api.DrawOptions>('options', { scenes: 1, encoder: 1 });
export const checkPackOptions = optionsCheck<{ encoder?: GPUCommandEncoder }>('options', { encoder: 1 });
export const checkPresentOptions = optionsCheck<api.PresentOptions>('options', { output: 1, scene: 1 });
// biome-ignore-end format: lists of names

/** A light that states its type is held to that type's members. */
export function checkLightMembers(light: Partial<api.Light>, warn: Warn): void {
  if (light?.type === 'directional') checkDirectionalLight(light, warn);
  else if (light?.type === 'point') checkPointLight(light, warn);
  else checkAnyLight(light, warn);
}

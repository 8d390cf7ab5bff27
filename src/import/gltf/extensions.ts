import { quote } from '../../api/errors.js';
import type { Job } from '../job.js';

const supported = new Set([
  'EXT_mesh_gpu_instancing',
  'EXT_meshopt_compression',
  'EXT_texture_avif',
  'EXT_texture_webp',
  'GOOGLE_texture_basis',
  'KHR_draco_mesh_compression',
  'KHR_materials_emissive_strength',
  'KHR_materials_pbrSpecularGlossiness',
  'KHR_materials_transmission',
  'KHR_materials_unlit',
  'KHR_mesh_primitive_restart',
  'KHR_mesh_quantization',
  'KHR_meshopt_compression',
  'KHR_node_visibility',
  'KHR_texture_basisu',
  'KHR_texture_ktx',
  'KHR_texture_transform',
  'MAGNUMX_mesh_views',
]);

/** Families that leave geometry and images as they are. */
const refinement =
  /^[A-Z\d]+_(materials?_|techniques_|lights?_|animation_|audio|physics_|xmp|\w*metadata|(mesh|instance)_features|primitive_outline|interactivity|node_(hover|select)ability)/;

/** Refuses a file that would be drawn wrongly without an extension, and warns of one that only looks plainer. */
export function checkRequiredExtensions(json: Record<string, unknown>, job: Job): void {
  if (!Array.isArray(json.extensionsRequired)) return;
  const unknown = json.extensionsRequired.filter((name) => typeof name === 'string' && !supported.has(name));
  if (unknown.length === 0) return;
  const { materials, extensions: _, ...rest } = json;
  const [inMaterials, elsewhere] = [materials, rest].map(extensionsIn);
  for (const name of new Set<string>(unknown)) {
    if (!refinement.test(name) && (elsewhere.has(name) || !inMaterials.has(name))) {
      throw job.error('unsupported-extension', `it requires the extension ${quote(name)}. Export it without that.`);
    }
    job.warn('ignored-extension', `it is drawn without its required extension ${quote(name)}.`);
  }
}

/** Extensions of materials that change nothing at these values, which are also their defaults. */
const neutralValues: Record<string, Record<string, unknown>> = {
  KHR_materials_anisotropy: { anisotropyStrength: 0 },
  KHR_materials_clearcoat: { clearcoatFactor: 0 },
  KHR_materials_diffuse_transmission: { diffuseTransmissionFactor: 0 },
  KHR_materials_dispersion: { dispersion: 0 },
  KHR_materials_ior: { ior: 1.5 },
  KHR_materials_iridescence: { iridescenceFactor: 0 },
  KHR_materials_sheen: { sheenColorFactor: [0, 0, 0] },
  KHR_materials_specular: {
    specularFactor: 1,
    specularColorFactor: [1, 1, 1],
    specularTexture: null,
    specularColorTexture: null,
  },
  KHR_materials_volume: { thicknessFactor: 0 },
};

/** Warns of each extension of a drawn material that would change its look, unless `required` has been warned of. */
export function checkMaterialExtensions(extensions: Record<string, unknown>, required: string[], job: Job): void {
  for (const [name, values] of Object.entries(extensions)) {
    if (supported.has(name) || required.includes(name) || /xmp|metadata/.test(name)) continue;
    const isNeutral = ([key, neutral]: [string, unknown]): boolean =>
      JSON.stringify((values as Record<string, unknown> | null)?.[key] ?? neutral) === JSON.stringify(neutral);
    if (Object.hasOwn(neutralValues, name) && Object.entries(neutralValues[name]).every(isNeutral)) continue;
    job.warn('ignored-extension', `its materials are drawn without their extension ${quote(name)}.`);
  }
}

function extensionsIn(root: unknown): Set<string> {
  const names = new Set<string>();
  const pending = [root];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value !== 'object' || value === null) continue;
    for (const [key, member] of Object.entries(value)) {
      if (key === 'extensions' && typeof member === 'object') for (const name in member) names.add(name);
      if (key !== 'extras') pending.push(member);
    }
  }
  return names;
}

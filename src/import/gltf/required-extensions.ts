import { type Job, quote } from '../job.js';

const supported = new Set([
  'EXT_mesh_gpu_instancing',
  'EXT_meshopt_compression',
  'EXT_texture_avif',
  'EXT_texture_webp',
  'GOOGLE_texture_basis',
  'KHR_draco_mesh_compression',
  'KHR_materials_emissive_strength',
  'KHR_materials_pbrSpecularGlossiness',
  'KHR_materials_unlit',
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
  /^[A-Z\d]+_(materials?_|techniques_|lights?_|animation_|audio|physics_|xmp|interactivity|node_(hover|select)ability)/;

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

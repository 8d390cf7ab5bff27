import { quote } from '../../api/errors.js';
import { type RawMaterial, type RawTexture, roughnessOfShininess } from '../meshes/raw-material.js';
import { type ColladaDocument, child, children, describe, type Element } from './document.js';

export interface Effect extends RawMaterial {
  /** The name by which the base colour texture asks for a set of UVs. */
  texcoord?: string;
}

const wrapModes = new Map<string | undefined, GPUAddressMode>([
  ['MIRROR', 'mirror-repeat'],
  ['CLAMP', 'clamp-to-edge'],
  ['BORDER', 'clamp-to-edge'],
]);

/** Reads the `profile_COMMON` of a material's effect: constant, Lambert, Phong or Blinn. */
export function readEffect(material: Element, document: ColladaDocument): Effect | undefined {
  const effect = document.find(child(material, 'instance_effect')?.attributes.url, 'effect');
  const profile = child(effect, 'profile_COMMON');
  const technique = child(profile, 'technique');
  const shader = children(technique).find(({ name }) => /^(constant|lambert|phong|blinn)$/.test(name));
  if (!shader) {
    document.job.warn(
      'ignored-materials',
      `${describe(material)} has no effect of the common profile, and is drawn white.`,
    );
    return undefined;
  }
  const parameters = new Map(
    [effect, profile, technique]
      .flatMap((scope) => children(scope, 'newparam'))
      .map((param) => [param.attributes.sid, param]),
  );
  for (const param of children(child(material, 'instance_effect'), 'setparam'))
    parameters.set(param.attributes.ref, param);
  /** A slot holds its value, or names a parameter that does. */
  const values = (slot: string, count: number): number[] | undefined => {
    const own = child(shader, slot);
    const holder = child(own, 'param') ? parameters.get(child(own, 'param')?.attributes.ref ?? '') : own;
    const value = children(holder).find(({ name }) => /^(color|float[34]?)$/.test(name));
    const length = Math.min(document.numbers(value).length, count);
    return value && length >= Math.min(count, 3) ? document.finite(value, length) : undefined;
  };
  const texture = (slot: Element | undefined): RawTexture | undefined => {
    const reference = child(slot, 'texture');
    return reference && readTexture(reference, parameters, document);
  };

  // A constant shader has no colour but its emission.
  const unlit = shader.name === 'constant';
  const colorSlot = unlit ? 'emission' : 'diffuse';
  const mode = child(shader, 'transparent')?.attributes.opaque ?? 'A_ONE';
  const opacityMap = texture(child(shader, 'transparent'));
  const bump = children(child(technique, 'extra'), 'technique').flatMap((extra) => children(extra, 'bump'));
  const shiny = values('specular', 3)?.some((value) => value > 0);
  return {
    color: values(colorSlot, 3),
    emissive: unlit ? undefined : values('emission', 3),
    opacity: opacityMap ? 1 : opacityOf(mode, values('transparent', 4), values('transparency', 1)?.[0]),
    roughness: roughnessOfShininess(shiny ? (values('shininess', 1)?.[0] ?? 0) : 0),
    unlit,
    texcoord: child(shader, colorSlot, 'texture')?.attributes.texcoord,
    maps: {
      baseColor: texture(child(shader, colorSlot)),
      opacity: opacityMap && { ...opacityMap, inverted: mode.endsWith('ZERO') },
      emissive: unlit ? undefined : texture(child(shader, 'emission')),
      normal: texture(bump.find(({ attributes }) => attributes.bumptype === 'NORMALMAP')),
    },
  };
}

function opacityOf(mode: string, [red, green, blue, alpha = 1]: number[] = [1, 1, 1], transparency = 1): number {
  const amount = transparency * (mode.startsWith('RGB') ? 0.212671 * red + 0.71516 * green + 0.072169 * blue : alpha);
  const opacity = mode.endsWith('ZERO') ? 1 - amount : amount;
  // Several exporters have the scale upside down, and so write their opaque materials as wholly clear.
  return opacity < 1e-4 || opacity > 1 - 1e-4 ? 1 : opacity;
}

/** COLLADA 1.4 leads from a sampler through a surface to the image, 1.5 skips the surface, and some exporters both. */
function readTexture(
  reference: Element,
  parameters: Map<string, Element>,
  document: ColladaDocument,
): RawTexture | undefined {
  const textOf = (element: Element | undefined): string | undefined => element?.text.trim() || undefined;
  const name = reference.attributes.texture;
  const sampler = child(parameters.get(name), 'sampler2D');
  const surface = child(parameters.get(textOf(child(sampler, 'source')) ?? name), 'surface');
  const id = child(sampler, 'instance_image')?.attributes.url ?? textOf(child(surface, 'init_from')) ?? name;
  const image = document.find(id, 'image');
  const hex = textOf(child(image, 'data') ?? child(image, 'init_from', 'hex'));
  const uri = textOf(child(image, 'init_from'));
  const source = hex
    ? Uint8Array.from(hex.match(/[\da-f]{2}/gi) ?? [], (pair) => Number.parseInt(pair, 16))
    : uri && imageUris(uri);
  if (!image || !source) {
    document.job.warn(
      'texture-without-image',
      `the texture ${quote(name)} names no image that can be read, and is left out.`,
    );
    return undefined;
  }
  // Maya and 3ds Max keep a texture's placement in an extra.
  const placement = child(reference, 'extra', 'technique');
  const pair = (prefix: string, absent: number): number[] =>
    ['U', 'V'].map((axis) => document.numbers(child(placement, prefix + axis))[0] ?? absent);
  return {
    image: source,
    owner: describe(image),
    scale: pair('repeat', 1),
    offset: pair('offset', 0),
    wrap: ['wrap_s', 'wrap_t'].map((axis) => wrapModes.get(textOf(child(sampler, axis))) ?? 'repeat'),
  };
}

/** Exporters write `file://` before relative paths and drive letters too, where it would name a host. */
function imageUris(uri: string): string[] {
  return [uri.replace(/^file:\/\/(\\(?=\.)|(?=\.|[a-z]:|[^/]*$))/i, '')];
}

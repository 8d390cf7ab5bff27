import { mat4 } from 'gl-matrix';
import { quote } from '../../api/errors.js';
import type { MeshData, Warning } from '../../api/types.js';
import { box, capsule, cylinder, sphere } from '../../shapes/index.js';
import { originOf } from './origin.js';
import type { Element } from './xml.js';

/** One `<visual>` or `<collision>`. */
export interface Visual extends Material {
  link: string;
  /** A mesh's URI, or a primitive. */
  shape: string | MeshData;
  /** The matrix from the shape's space to the link's. */
  transform: Float64Array;
}

interface Material {
  /** RGBA as the file has it, in sRGB. */
  color?: number[];
  /** A URI. */
  texture?: string;
}

/** Reads the shapes of all links. */
export function readVisuals(robot: Element, tag: 'visual' | 'collision', warn: (warning: Warning) => void): Visual[] {
  const named = namedMaterials(robot);
  const materialOf = (element: Element | undefined): Material => {
    const name = element?.optional('name');
    const material = (element && readMaterial(element)) ?? named.get(name ?? '');
    if (!material && name)
      warn({ code: 'unknown-material', message: `${robot.label}: no material is named ${quote(name)}.` });
    return material ?? {};
  };
  return robot.children('link').flatMap((link) =>
    link.children(tag).flatMap((element) => {
      const geometry = element.child('geometry')?.children()[0];
      const transform = originOf(element);
      const shape = geometry && readShape(geometry, transform);
      if (shape) return { link: link.required('name'), shape, transform, ...materialOf(element.child('material')) };
      const fault = geometry ? `is a <${geometry.tag}>, which URDF does not have` : 'has no geometry';
      warn({ code: 'unknown-geometry', message: `${element.error(fault).message} It is left out.` });
      return [];
    }),
  );
}

/** A material may be defined at the top, or in any visual, before or after its uses. The first definition counts. */
function namedMaterials(robot: Element): Map<string, Material> {
  const inVisuals = robot
    .children('link')
    .flatMap((link) => link.children('visual').flatMap((visual) => visual.children('material')));
  const named = new Map<string, Material>();
  for (const element of [...robot.children('material'), ...inVisuals]) {
    const [name, material] = [element.optional('name'), readMaterial(element)];
    if (name && material && !named.has(name)) named.set(name, material);
  }
  return named;
}

function readMaterial(element: Element): Material | undefined {
  const rgba = element.child('color')?.numbers('rgba', [4, 3], [1, 1, 1, 1]);
  const color = rgba && [0, 1, 2, 3].map((channel) => Math.min(Math.max(rgba[channel] ?? 1, 0), 1));
  const texture = element.child('texture')?.optional('filename')?.trim() || undefined;
  return color || texture ? { color, texture } : undefined;
}

/** Multiplies `transform` by whatever the shape adds to it. */
function readShape(element: Element, transform: Float64Array): string | MeshData | undefined {
  const lengths = (attribute: string, count: number): number[] => element.numbers(attribute, [count]).map(Math.abs);
  const round = (): { radius: number; axis: 'z' } => ({ radius: lengths('radius', 1)[0], axis: 'z' });
  switch (element.tag) {
    case 'mesh': {
      const [x, y = x, z = x] = element.numbers('scale', [3, 1], [1]);
      mat4.scale(transform, transform, [x, y, z]);
      return element.required('filename').trim();
    }
    case 'box': {
      // Built with +Y up and then stood up, so that a texture is upright on its sides.
      const [x, y, z] = lengths('size', 3);
      mat4.multiply(transform, transform, [1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1]);
      return box({ size: [x, z, y] });
    }
    case 'sphere':
      return sphere(round());
    case 'cylinder':
      return cylinder({ ...round(), height: lengths('length', 1)[0] });
    case 'capsule':
    case 'drake:capsule':
      return capsule({ ...round(), height: lengths('length', 1)[0] });
    default:
      return undefined;
  }
}

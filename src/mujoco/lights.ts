import { vec3 } from 'gl-matrix';
import { srgbToLinear } from '../api/color.js';
import type { ColorSpace, Light, SpotLight } from '../api/types.js';
import type { ModelReader } from './model-reader.js';

/** `mjtLightType`. An image light is not drawn. */
const [SPOT, DIRECTIONAL, POINT] = [0, 1, 2];

/** The renderer's limit for a scene. */
const MAX_SHADOWED = 4;
/** MuJoCo's ambient light for a model that has no light at all. */
const UNLIT_AMBIENT = 0.3;
/** The cosine at which the headlight meets a typical surface in view. */
const TYPICAL_COSINE = 0.7;

/** Each light lies at the origin of a node of its own, and shines down that node's -Z. */
const AT_NODE = { position: [0, 0, 0], direction: [0, 0, -1] };

export interface Lighting {
  ambient: number;
  headlight: Light | undefined;
  /** `position` and `direction` are those of the model's reference pose. */
  lamps: { index: number; light: Light; position: number[]; direction: number[] }[];
}

export function lightingOf(reader: ModelReader, colorSpace: ColorSpace, shadows: boolean): Lighting {
  const { headlight } = reader.model.vis;
  const typeOf = (index: number): number =>
    reader.number('light_type', index, reader.number('light_directional', index, SPOT));
  const indices = Array.from({ length: reader.count('light_diffuse') / 3 }, (_, index) => index).filter(
    (index) => reader.number('light_active', index, 1) && typeOf(index) <= POINT,
  );
  const diffuse = indices.map((index) => reader.row('light_diffuse', index, 3));
  const head = headlight.active ? Array.from(headlight.diffuse) : [0, 0, 0];
  const ambients = [
    ...(headlight.active ? [headlight.ambient] : []),
    ...indices.map((index) => reader.row('light_ambient', index, 3)),
  ];
  const ambient = ambients.length === 0 ? UNLIT_AMBIENT : sum(ambients.map((color) => sum(Array.from(color)) / 3));

  // MuJoCo adds light up in a screen's values, where an sRGB renderer adds linear ones. So the ambient light, the
  // headlight and the lamps each get what takes a surface from MuJoCo's brightness without them to that with them.
  const decode = colorSpace === 'srgb' ? srgbToLinear : (value: number): number => value;
  const gain = (from: number, added: number): number => {
    const step = Math.max(Math.min(added, 1 - from), 1e-3);
    return (decode(Math.min(from, 1) + step) - decode(Math.min(from, 1))) / step;
  };
  const scaled = (color: number[], factor: number): number[] => {
    const peak = Math.max(...color);
    return color.map((channel) => (peak > 0 ? factor * peak * decode(channel / peak) : 0));
  };
  const headLevel = TYPICAL_COSINE * Math.max(...head);
  const lampGain = gain(ambient + headLevel, sum(diffuse.map((color) => Math.max(...color))));

  let shadowsLeft = shadows ? MAX_SHADOWED : 0;
  const lamps = indices.map((index, i) => {
    const [position, direction] = [reader.row('light_pos0', index, 3), reader.row('light_dir0', index, 3)];
    const type = typeOf(index);
    const shadow = type !== POINT && Boolean(reader.number('light_castshadow', index, 0)) && shadowsLeft-- > 0;
    const color = scaled(
      diffuse[i],
      type === DIRECTIONAL ? lampGain : lampGain * falloffGain(reader, index, position, decode),
    );
    const light: Light =
      type === DIRECTIONAL
        ? { type: 'directional', direction: AT_NODE.direction, color, shadow }
        : type === POINT
          ? { type: 'point', position: AT_NODE.position, color }
          : { type: 'spot', ...AT_NODE, ...coneOf(reader, index), color, shadow };
    return { index, light, position, direction };
  });
  return {
    ambient: decode(ambient),
    headlight:
      headLevel > 0
        ? { type: 'directional', direction: AT_NODE.direction, color: scaled(head, gain(ambient, headLevel)) }
        : undefined,
    lamps,
  };
}

/** The renderer's lights fade by 1 / (1 + d²), and MuJoCo's by their own rule. This makes them agree at the model's centre. */
function falloffGain(
  reader: ModelReader,
  light: number,
  position: number[],
  decode: (value: number) => number,
): number {
  const distance = vec3.distance(position, reader.model.stat.center as vec3);
  const [constant, linear, quadratic] = reader.row('light_attenuation', light, 3);
  return (1 + distance ** 2) * decode(1 / (constant + linear * distance + quadratic * distance ** 2 || 1));
}

/** MuJoCo's spot fades as cos^exponent up to a hard cutoff. This cone is half as bright at the same angle, and ends no later. */
function coneOf(reader: ModelReader, light: number): Pick<SpotLight, 'innerConeAngle' | 'outerConeAngle'> {
  const cutoff = Math.min(Math.max((reader.number('light_cutoff', light) * Math.PI) / 180, 1e-3), Math.PI / 2);
  const halfCosine = 0.5 ** (1 / Math.max(reader.number('light_exponent', light), 1e-3));
  // The cone factor is the square of a ramp in the cosine, so it is a half at this share of the ramp.
  const share = Math.SQRT1_2;
  const outer = Math.max((halfCosine - share) / (1 - share), Math.cos(cutoff));
  const inner = Math.min(outer + Math.max((halfCosine - outer) / share, 0.02 * (1 - outer)), 1);
  return { innerConeAngle: Math.acos(inner), outerConeAngle: Math.max(Math.acos(outer), 1e-3) };
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

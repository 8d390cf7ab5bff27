export { type BoxOptions, box, type PlaneOptions, plane } from './flat.js';
export { type HeightfieldOptions, heightfield } from './heightfield.js';
export type { Axis } from './options.js';
export {
  type CapsuleOptions,
  type CylinderOptions,
  capsule,
  cone,
  cylinder,
  type SphereOptions,
  sphere,
} from './round.js';

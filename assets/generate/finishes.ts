import { boardNormals, landscape, patterns, woodGrain } from './textures.js';

export interface Finish {
  name: string;
  /** sRGB, as 0xRRGGBB. */
  color: number;
  roughness: number;
  metallic?: number;
  emissive?: number;
  /** PNG files. */
  texture?: Uint8Array;
  normalTexture?: Uint8Array;
  /** Metres to a repeat of the textures, which are then projected along the axes. Default: the shape's own mapping. */
  repeat?: number;
}

function named<Name extends string>(table: Record<Name, Omit<Finish, 'name'>>): Record<Name, Finish> {
  const entries = Object.entries<Omit<Finish, 'name'>>(table).map(([name, finish]) => [name, { name, ...finish }]);
  return Object.fromEntries(entries);
}

// Plaster, fabric and weave are nearly white, so that an instance's tint decides their colour.
export const finishes = named({
  plaster: { color: 0xf4efe8, roughness: 0.95 },
  fabric: { color: 0xe9e4dc, roughness: 1 },
  weave: { color: 0xffffff, roughness: 1, texture: patterns.stripes, repeat: 1.4 },
  floorboards: { color: 0xffffff, roughness: 0.6, texture: patterns.planks, repeat: 1.5 },
  oak: { color: 0xffffff, roughness: 0.55, texture: woodGrain, repeat: 0.8 },
  walnut: { color: 0x9a7c6c, roughness: 0.5, texture: woodGrain, repeat: 0.8 },
  boards: { color: 0xffffff, roughness: 0.7, texture: woodGrain, normalTexture: boardNormals, repeat: 0.5 },
  canvas: { color: 0xffffff, roughness: 0.9, texture: landscape },
  white: { color: 0xfafafa, roughness: 0.35 },
  red: { color: 0xe8503a, roughness: 0.35 },
  orange: { color: 0xf58a24, roughness: 0.35 },
  yellow: { color: 0xffcb2e, roughness: 0.35 },
  teal: { color: 0x1fb0a8, roughness: 0.35 },
  blue: { color: 0x3478d8, roughness: 0.35 },
  rubber: { color: 0x2b2f38, roughness: 0.8 },
  glass: { color: 0x1d3550, roughness: 0.15 },
  clay: { color: 0xd2764c, roughness: 0.85 },
  leaf: { color: 0x3f9e54, roughness: 0.55 },
  youngLeaf: { color: 0x7cc25a, roughness: 0.6 },
  steel: { color: 0xd5dae2, roughness: 0.4, metallic: 1 },
  brass: { color: 0xf2c46a, roughness: 0.35, metallic: 1 },
  copper: { color: 0xf5a884, roughness: 0.32, metallic: 1 },
  lampshade: { color: 0xfff0d0, roughness: 0.9, emissive: 0xb89454 },
  sky: { color: 0x6f9cc0, roughness: 0.2, emissive: 0x86b4d6 },
  led: { color: 0x40d8f0, roughness: 0.4, emissive: 0x50e8ff },
});

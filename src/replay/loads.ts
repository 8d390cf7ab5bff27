import type { Keyframe, Load } from './keyframe.js';
import { barePath, overrideColor } from './material-override.js';

interface LoadsOfPath {
  plain?: Load;
  recolored?: Load;
  /** Whether the recording has put an override at the end of a creation's `filepath`. */
  marksOverrides?: boolean;
}

/** How an instance shows its file. */
export interface Loaded {
  load?: Load;
  /** The diffuse colour of its material override. */
  color?: number[];
}

/**
 * Habitat loads a path once as it is, and once more for each material override. Only the instances whose `filepath`
 * ends in an override are recoloured.
 */
export class Loads {
  private readonly byPath = new Map<string, LoadsOfPath>();

  note({ loads, creations }: Keyframe): void {
    for (const load of loads ?? []) {
      const isRecolored = load.overridePhongMaterial || overrideColor(load.filepath);
      this.of(load.filepath)[isRecolored ? 'recolored' : 'plain'] = load;
    }
    for (const { creation } of creations ?? []) {
      if (overrideColor(creation.filepath)) this.of(creation.filepath).marksOverrides = true;
    }
  }

  find(filepath: string): Loaded {
    const { plain, recolored, marksOverrides } = this.byPath.get(barePath(filepath)) ?? {};
    const color = overrideColor(filepath);
    if (color) return { load: recolored ?? plain, color };
    if (plain || marksOverrides) return { load: plain ?? recolored };
    // A writer that has no other load of the path, and marks no instance, can only mean the override for all.
    const diffuse = recolored?.overridePhongMaterial?.diffuse;
    return { load: recolored, color: diffuse ? [...diffuse, 1].slice(0, 4) : undefined };
  }

  private of(filepath: string): LoadsOfPath {
    const path = barePath(filepath);
    const loads = this.byPath.get(path) ?? {};
    this.byPath.set(path, loads);
    return loads;
  }
}

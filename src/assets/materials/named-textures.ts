import { ManyviewError, unknownName } from '../../api/errors.js';
import type { Lease } from '../memory/lease.js';
import type { TextureArray, TextureSlot } from './texture-store.js';

/** A texture that instances can take in place of their own. Replacing it makes another. */
export interface NamedTexture extends TextureSlot {
  /** Where `NamedTextures.arrays` has its array. */
  readonly arrayIndex: number;
  /** How many nodes use the texture, for each scene where any does. */
  readonly users: Map<number, number>;
}

/** The textures of `addTexture`. While textures are off, a name stands for `null`. */
export class NamedTextures {
  /** An array's index goes into sort keys, so the index of one that is no longer used is taken again. */
  readonly arrays: TextureArray[] = [];
  private readonly arrayUses: number[] = [];
  private readonly entries = new Map<string, { texture: NamedTexture | null; lease: Lease }>();

  constructor(private readonly freeLease: (lease: Lease) => void) {}

  has(name: string): boolean {
    return this.entries.has(name);
  }

  get(name: string): NamedTexture | null {
    const entry = this.entries.get(name);
    if (entry) return entry.texture;
    throw unknownName('texture', name, this.entries, 'addTexture');
  }

  /** Frees the texture that had the name, and returns it. */
  set(name: string, slot: TextureSlot | undefined, lease: Lease): NamedTexture | null {
    const old = this.free(name);
    const texture = slot ? { ...slot, arrayIndex: this.useArray(slot.array), users: new Map() } : null;
    this.entries.set(name, { texture, lease });
    return old;
  }

  remove(name: string): void {
    const [scene] = this.get(name)?.users.keys() ?? [];
    if (scene !== undefined) {
      const message = `The texture "${name}" is in use in scene ${scene}. Remove its nodes, or give them texture: null, first.`;
      throw new ManyviewError('file-in-use', message);
    }
    this.free(name);
    this.entries.delete(name);
  }

  clear(): void {
    this.entries.clear();
  }

  private free(name: string): NamedTexture | null {
    const { texture = null, lease } = this.entries.get(name) ?? {};
    if (texture) this.arrayUses[texture.arrayIndex]--;
    if (lease) this.freeLease(lease);
    return texture;
  }

  private useArray(array: TextureArray): number {
    const { arrays, arrayUses } = this;
    let index = arrays.indexOf(array);
    if (index < 0) index = arrayUses.indexOf(0);
    if (index < 0) index = arrayUses.push(0) - 1;
    arrays[index] = array;
    arrayUses[index]++;
    return index;
  }
}

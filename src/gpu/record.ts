import { roundUp } from '../math/arrays.js';

const FIELD_TYPES = {
  f32: { words: 1, format: 'float32' },
  u32: { words: 1, format: 'uint32' },
  vec2f: { words: 2, format: 'float32x2' },
  vec2u: { words: 2, format: 'uint32x2' },
  vec3f: { words: 3, format: 'float32x3' },
  vec3u: { words: 3, format: 'uint32x3' },
  vec4f: { words: 4, format: 'float32x4' },
  vec4u: { words: 4, format: 'uint32x4' },
} as const;

export type FieldType = keyof typeof FIELD_TYPES;

/** Tightly packed 32-bit words, stated once: TypeScript's offsets, WGSL and vertex layouts all derive from it. */
export class RecordLayout<Field extends string> {
  /** Each field's offset, in words. */
  readonly offsets = {} as Record<Field, number>;
  readonly words: number = 0;
  readonly bytes: number;
  readonly fields: Field[];

  constructor(
    private readonly name: string,
    private readonly types: Record<Field, FieldType>,
    /** Counted in words. A struct's size is a multiple of its widest field's. */
    alignment = 1,
  ) {
    this.fields = Object.keys(types) as Field[];
    for (const field of this.fields) {
      this.offsets[field] = this.words;
      this.words += FIELD_TYPES[types[field]].words;
    }
    this.words = roundUp(this.words, alignment);
    this.bytes = this.words * 4;
  }

  /** A struct for storage buffers. The fields must lie where WGSL's alignment would put them anyway. */
  struct(): string {
    for (const field of this.fields) {
      const { words } = FIELD_TYPES[this.types[field]];
      const alignment = words === 3 ? 4 : words;
      if (this.offsets[field] % alignment || this.words % alignment) {
        throw new Error(`WGSL would pad ${this.name} for ${field}.`);
      }
    }
    return `struct ${this.name} { ${this.fields.map((field) => `${field}: ${this.types[field]}`).join(', ')} }`;
  }

  /** A struct of vertex attributes. A field that is left out is never fetched. */
  inputStruct(fields: readonly Field[], firstLocation: number, name = this.name): string {
    const members = fields.map((field, i) => `@location(${firstLocation + i}) ${field}: ${this.types[field]}`);
    return `struct ${name} { ${members.join(', ')} }`;
  }

  bufferLayout(fields: readonly Field[], firstLocation: number, stepMode: GPUVertexStepMode): GPUVertexBufferLayout {
    const attributes = fields.map((field, i) => ({
      shaderLocation: firstLocation + i,
      offset: this.offsets[field] * 4,
      format: FIELD_TYPES[this.types[field]].format,
    }));
    return { arrayStride: this.bytes, stepMode, attributes };
  }

  /** `fn pull<Name>(index)`, which fills the input struct from an array of whole records, with one bounds check. */
  pullFunction(fields: readonly Field[], array: string, element: 'u32' | 'vec4u', name = this.name): string {
    const step = FIELD_TYPES[element].words;
    const values = fields.map((field) => {
      const type = this.types[field];
      const { words } = FIELD_TYPES[type];
      const loads = Array.from({ length: words / step }, (_, i) => `(*record)[${this.offsets[field] / step + i}]`);
      return `bitcast<${type}>(${words === 1 ? 'u32' : `vec${words}u`}(${loads.join(', ')}))`;
    });
    return `fn pull${name}(index: u32) -> ${name} {
      let record = &${array}[index];
      return ${name}(${values.join(', ')});
    }`;
  }
}

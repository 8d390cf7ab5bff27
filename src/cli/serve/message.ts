import { ManyviewError, messageOf } from '../../api/errors.js';

/** Goes up when a client of the last version could no longer talk to the server. */
export const PROTOCOL_VERSION = 1;

// A message is MAGIC, the size of its JSON (u32) and of its arrays (u64), the JSON, and the arrays. All little-endian.
export const MAGIC = Buffer.from('MNYV');
export const PREFIX_BYTES = 16;

const ARRAY_TYPES = {
  uint8: Uint8Array,
  int32: Int32Array,
  uint32: Uint32Array,
  float32: Float32Array,
  float64: Float64Array,
};
type ArrayType = keyof typeof ARRAY_TYPES;

/** The message's parts, to be written in order. Typed arrays are not copied: `{ $array, length }` stands for each. */
export function encodeMessage(message: object): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  const text = JSON.stringify(message, (_, value) => {
    if (value === Infinity || value === -Infinity) return { $number: String(value) };
    if (!ArrayBuffer.isView(value)) return value;
    arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    const [type] = Object.entries(ARRAY_TYPES).find(([, Type]) => value instanceof Type) ?? [];
    return { $array: type, length: (value as Uint8Array).length };
  });
  const head = Buffer.alloc(PREFIX_BYTES + Buffer.byteLength(text));
  MAGIC.copy(head);
  head.writeUInt32LE(head.length - PREFIX_BYTES, 4);
  head.writeBigUInt64LE(BigInt(arrays.reduce((sum, array) => sum + array.length, 0)), 8);
  head.write(text, PREFIX_BYTES);
  return [head, ...arrays];
}

/** The arrays lie end to end in `payload`, in the order in which the JSON mentions them. */
export function decodeMessage(json: Buffer, payload: Buffer): unknown {
  let offset = 0;
  const revive = (_: string, value: { $array?: ArrayType; length: number; $number?: string } | null): unknown => {
    if (value?.$number === 'Infinity' || value?.$number === '-Infinity') return Number(value.$number);
    if (value?.$array === undefined) return value;
    const { $array: type, length } = value;
    if (!Object.hasOwn(ARRAY_TYPES, type)) {
      throw new Error(`the array type ${JSON.stringify(type)} is none of ${Object.keys(ARRAY_TYPES).join(', ')}`);
    }
    const end = offset + length * ARRAY_TYPES[type].BYTES_PER_ELEMENT;
    if (!Number.isInteger(length) || length < 0 || end > payload.length) {
      throw new Error(`an array of length ${length} does not fit in the ${payload.length - offset} bytes left`);
    }
    const given = payload.subarray(offset, end);
    offset = end;
    // An array need not be aligned in the message. One that is not has to be copied.
    const bytes = given.byteOffset % ARRAY_TYPES[type].BYTES_PER_ELEMENT === 0 ? given : new Uint8Array(given);
    return new ARRAY_TYPES[type](bytes.buffer as ArrayBuffer, bytes.byteOffset, length);
  };
  try {
    const message = JSON.parse(json.toString(), revive);
    if (offset < payload.length) throw new Error(`${payload.length - offset} of its bytes belong to no array`);
    return message;
  } catch (error) {
    throw badMessage(messageOf(error));
  }
}

export function badMessage(cause: string): ManyviewError {
  return new ManyviewError(
    'invalid-argument',
    `Bad message: ${cause}. This server speaks protocol ${PROTOCOL_VERSION}.`,
  );
}

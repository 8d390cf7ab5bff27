/** Stable: programs switch on these. `docs/formats.md` says what each one means. */
export type ErrorCode =
  | 'invalid-argument'
  | 'unknown-name'
  | 'name-in-use'
  | 'file-in-use'
  | 'nothing-drawn'
  | 'destroyed'
  | 'file-not-found'
  | 'read-failed'
  | 'uri-refused'
  | 'unknown-format'
  | 'unsupported-format'
  | 'unsupported-extension'
  | 'invalid-file'
  | 'invalid-image'
  | 'unnamed-root'
  | 'limit-exceeded'
  | 'no-device'
  | 'device-lost'
  | 'out-of-memory'
  | 'gpu-error'
  | 'invalid-replay'
  | 'missing-assets'
  | 'no-browser'
  | 'image-mismatch'
  | 'missing-reference'
  | 'write-failed';

/** Bad data or a wrong call. The message names the file or argument, the bad value and the remedy. */
export class ManyviewError extends Error {
  override readonly name = 'ManyviewError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** The text of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** @param adder The method that gives a thing of this kind its name. */
export function unknownName(
  kind: string,
  name: string,
  known: ReadonlyMap<string, unknown>,
  adder: string,
): ManyviewError {
  const some = [...known.keys()].slice(0, 8).map((key) => JSON.stringify(key));
  const hint = known.size ? ` Known: ${some.join(', ')}${known.size > some.length ? ', …' : '.'}` : '';
  return new ManyviewError('unknown-name', `No ${kind} is named ${JSON.stringify(name)}. Await ${adder} first.${hint}`);
}

/** A value from a file or a caller, short and escaped enough for a message. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 200 ? `${value.slice(0, 200)}...` : value);
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? Object.prototype.toString.call(value) : String(value);
}

/** A request with a `count` is that many calls. `{ $each }` stands for an argument that differs from call to call. */
import { ManyviewError } from '../../api/errors.js';
import { badMessage } from './message.js';

/** Arguments are as the client sent them. The library checks each one that it is handed. */
// biome-ignore lint/suspicious/noExplicitAny: see above
export type Arguments = any[];

type Column = (call: number) => unknown;
type Numbers = Int32Array | Uint32Array | Float32Array | Float64Array;

/** Up to this length, filling one plain array for each call is cheaper than making a view. */
const MAX_PLAIN_LENGTH = 16;

export class Calls {
  readonly length: number;
  private readonly columns: (Column | undefined)[];

  /** @param count Undefined for a request that is one call. */
  constructor(
    args: Arguments,
    private readonly count: number | undefined,
  ) {
    this.length = count ?? 1;
    this.columns = args.map((arg) => (count === undefined ? () => arg : argumentColumn(arg, count)));
  }

  /**
   * Makes each call in turn, and returns their results. An error says which call it came from. The next call's vectors
   * and options are written over this one's, so copy what is to be kept.
   */
  run<Result>(call: (...args: Arguments) => Result): Result[] {
    // No method takes more than four arguments, and naming them is faster than spreading a list.
    const [first, second, third, fourth] = this.columns;
    const results = new Array<Result>(this.length);
    let index = 0;
    try {
      for (; index < results.length; index++) {
        results[index] = call(first?.(index), second?.(index), third?.(index), fourth?.(index));
      }
    } catch (error) {
      throw this.blame(error, index, first?.(index));
    }
    return results;
  }

  /** What the client gets: the one call's result, or all of them. */
  reply(results: unknown[]): unknown {
    if (this.count === undefined) return results[0];
    if (results.length === 0 || typeof results[0] === 'number') return new Uint32Array(results as number[]);
    return results[0] === undefined ? undefined : results;
  }

  private blame(error: unknown, index: number, subject: unknown): unknown {
    if (this.count === undefined || !(error instanceof ManyviewError)) return error;
    const whose = typeof subject === 'number' ? `scene ${subject}` : JSON.stringify(subject);
    const message = `${error.message} (Entry ${index} of ${this.count}, for ${whose}. No entry took effect.)`;
    return new ManyviewError(error.code, message, { cause: error });
  }
}

/** An argument may vary itself, or be an options object whose members vary. */
function argumentColumn(arg: unknown, count: number): Column {
  if (isEach(arg)) return eachColumn(arg, count);
  if (arg?.constructor !== Object) return () => arg;
  const varying = Object.entries(arg).filter(([, member]) => isEach(member));
  if (varying.length === 0) return () => arg;
  const keys = varying.map(([key]) => key);
  const columns = varying.map(([, member]) => eachColumn(member, count));
  const options: Record<string, unknown> = { ...arg };
  return (call) => {
    for (let at = 0; at < keys.length; at++) options[keys[at]] = columns[at](call);
    return options;
  };
}

interface Each {
  $each: unknown;
  of?: unknown;
}

function isEach(value: unknown): value is Each {
  return typeof value === 'object' && value !== null && '$each' in value;
}

function eachColumn({ $each, of }: Each, count: number): Column {
  if (!ArrayBuffer.isView($each)) throw badMessage('$each is not an array of the payload');
  const values = $each as Numbers;
  const width = count === 0 && values.length === 0 ? 1 : values.length / count;
  if (!Number.isInteger(width)) throw badMessage(`${count} calls cannot share the ${values.length} numbers of $each`);
  if (of !== undefined) {
    if (Array.isArray(of) && width === 1 && values.every((index) => index in of)) return (call) => of[values[call]];
    throw badMessage('$each does not hold one index into "of" for each call');
  }
  if (width === 1) return (call) => values[call];
  if (width > MAX_PLAIN_LENGTH) return (call) => values.subarray(call * width, (call + 1) * width);
  const vector = Array.from({ length: width }, () => 0.5);
  return (call) => {
    for (let at = 0; at < width; at++) vector[at] = values[call * width + at];
    return vector;
  };
}

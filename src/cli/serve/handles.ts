import { ManyviewError } from '../../api/errors.js';

/** One count serves all kinds, so that a number sent in the wrong place names nothing. */
export class HandleCounter {
  last = 0;
}

/** Objects cannot cross the wire, so numbers stand for them. */
export class Handles<Value> {
  private readonly values = new Map<number, Value>();

  constructor(
    private readonly kind: string,
    private readonly counter: HandleCounter,
  ) {}

  add(value: Value, handle = ++this.counter.last): number {
    this.values.set(handle, value);
    return handle;
  }

  get(handle: number): Value {
    const value = this.values.get(handle);
    if (value) return value;
    const message = `There is no ${this.kind} ${JSON.stringify(handle)}. It was removed, or never added.`;
    throw new ManyviewError('invalid-argument', message);
  }

  all(): Iterable<Value> {
    return this.values.values();
  }

  delete(handle: number): void {
    this.values.delete(handle);
  }
}

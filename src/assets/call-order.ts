/** What is known of the names that a call will take, before its source has been read. */
export interface Claim {
  /** The only name, if that is known. */
  name?: string;
  /** What all of the call's names start with, where they are not known yet. */
  prefix?: string;
  signal?: AbortSignal;
}

interface Call {
  readonly claim: Claim;
  /** Settles once the source has been read. A call that failed there takes no name. */
  readonly names: Promise<ReadonlySet<string>>;
  readonly done: Promise<unknown>;
}

/**
 * Makes overlapping calls take names in the order of the calls, however fast each source loads.
 * A call waits only for the earlier ones that may want one of its names.
 */
export class CallOrder {
  /** The last unfinished call for each name that was known from the start. Such a call ends after those before it. */
  private readonly named = new Map<string, Promise<unknown>>();
  private readonly unnamed = new Set<Call>();

  /** @param commit Takes the names. After an abort it is called without delay, to clean up and reject. */
  run<Loaded, Result>(
    claim: Claim,
    loading: Loaded | Promise<Loaded>,
    namesOf: (loaded: Loaded) => string[],
    commit: (loaded: Loaded) => Promise<Result>,
  ): Promise<Result> {
    const { name, signal } = claim;
    const earlierUnnamed = [...this.unnamed];
    const earlierNamed = name === undefined ? new Map(this.named) : new Map([[name, this.named.get(name)]]);
    const loaded = Promise.resolve(loading);
    const result = loaded.then(async (value) => {
      const names = namesOf(value);
      const turns = [
        ...names.map((each) => earlierNamed.get(each)),
        ...earlierUnnamed.map((call) => turnAfter(call, names)),
      ];
      await untilAborted(Promise.all(turns), signal);
      return commit(value);
    });

    const done = Promise.allSettled([result, name === undefined ? undefined : this.named.get(name)]).then(
      () => undefined,
    );
    if (name === undefined) {
      const call = {
        claim,
        done,
        names: loaded.then(
          (value) => new Set(namesOf(value)),
          () => new Set<string>(),
        ),
      };
      this.unnamed.add(call);
      done.then(() => this.unnamed.delete(call));
    } else {
      this.named.set(name, done);
      done.then(() => this.named.get(name) === done && this.named.delete(name));
    }
    return result;
  }
}

async function turnAfter({ claim: { prefix = '' }, names, done }: Call, wanted: string[]): Promise<void> {
  // A prefix of the wrong type fails its own call.
  if (typeof prefix !== 'string' || !wanted.some((name) => name.startsWith(prefix))) return;
  const taken = await names;
  if (wanted.some((name) => taken.has(name))) await done;
}

function untilAborted(work: Promise<unknown>, signal: AbortSignal | undefined): Promise<unknown> {
  if (!signal) return work;
  return new Promise((resolve) => {
    if (signal.aborted) resolve(undefined);
    signal.addEventListener('abort', resolve);
    work.then(resolve).then(() => signal.removeEventListener('abort', resolve));
  });
}

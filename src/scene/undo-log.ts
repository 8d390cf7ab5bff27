/** An entry is a scene's log, a method, the object to call it on, and its two arguments. */
const ENTRY = 5;

/** One scene's access to the running `atomically`. At other times it records nothing. */
export class UndoLog {
  /** Set while the scene takes part in a transaction. */
  transaction: Transaction | undefined = undefined;
  /** The transaction's entries before this position no longer count for the scene. */
  firstEntry = 0;

  /** Notes the call that takes a change back. A closure for each change would cost more than the change itself. */
  record<T, A, B>(target: T, undo: (this: T, a: A, b: B) => void, a: A, b: B): void {
    this.transaction?.append(this, undo, target, a, b);
  }

  /** A removal cannot be undone, and earlier entries may speak of what it removed. */
  forget(): void {
    this.firstEntry = this.transaction?.length ?? 0;
  }
}

/** What the running `atomically` has changed, oldest first. */
export class Transaction {
  length = 0;
  private readonly entries: unknown[] = [];
  private logs: UndoLog[] | undefined = undefined;

  include(log: UndoLog): void {
    if (!this.logs || log.transaction) return;
    log.transaction = this;
    log.firstEntry = 0;
    this.logs.push(log);
  }

  append(log: UndoLog, undo: unknown, target: unknown, a: unknown, b: unknown): void {
    const { entries, length } = this;
    entries[length] = log;
    entries[length + 1] = undo;
    entries[length + 2] = target;
    entries[length + 3] = a;
    entries[length + 4] = b;
    this.length += ENTRY;
  }

  run<T>(changes: () => T): T {
    if (this.logs) return changes();
    const logs: UndoLog[] = [];
    this.logs = logs;
    let failed = true;
    try {
      const result = changes();
      failed = false;
      return result;
    } finally {
      this.logs = undefined;
      for (const log of logs) log.transaction = undefined;
      if (failed) this.rollBack();
      // The array keeps its room for the next time, but not what it refers to.
      this.entries.fill(undefined, 0, this.length);
      this.length = 0;
    }
  }

  private rollBack(): void {
    const due: unknown[][] = [];
    for (let at = 0; at < this.length; at += ENTRY) {
      if (at >= (this.entries[at] as UndoLog).firstEntry) due.push(this.entries.slice(at + 1, at + ENTRY));
    }
    for (const [undo, target, ...args] of due.reverse()) Reflect.apply(undo as () => void, target, args);
  }
}

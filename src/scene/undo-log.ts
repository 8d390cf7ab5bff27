/** How to take back one scene's changes while `atomically` runs. At other times it records nothing. */
export class UndoLog {
  /** Oldest first. `steps?.push(() => …)` makes no closure while this is undefined. */
  steps: (() => void)[] | undefined = undefined;

  /** A removal cannot be undone, and earlier steps may speak of what it removed. */
  forget(): void {
    if (this.steps) this.steps.length = 0;
  }
}

/** The logs of the scenes that the running `atomically` has touched. */
export class Transaction {
  private logs: UndoLog[] | undefined = undefined;

  include(log: UndoLog): void {
    if (!this.logs || log.steps) return;
    log.steps = [];
    this.logs.push(log);
  }

  run<T>(changes: () => T): T {
    if (this.logs) return changes();
    const logs: UndoLog[] = [];
    this.logs = logs;
    try {
      return changes();
    } catch (error) {
      for (const log of logs) {
        const { steps = [] } = log;
        log.steps = undefined;
        for (const undo of steps.reverse()) undo();
      }
      throw error;
    } finally {
      for (const log of logs) log.steps = undefined;
      this.logs = undefined;
    }
  }
}

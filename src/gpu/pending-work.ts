/** Commands that were recorded into a caller's encoder, until they are known to have run or can no longer run. */
export interface Hold {
  /** Finds out, without waiting, whether the commands have run, and lifts the hold if so. */
  poll(): void;
  /** Lifts the hold at once. If the commands have not been submitted yet, their submission will fail. */
  revoke(): void;
}

/** Puts off the freeing of whatever commands in a caller's encoder may use. With no such commands, nothing waits. */
export class PendingWork {
  /** Each hold with its place in time, oldest first. */
  private readonly holds = new Map<Hold, number>();
  private readonly waiting: { after: number; free: () => void }[] = [];
  private holdCount = 0;

  add(hold: Hold): void {
    this.holds.set(hold, ++this.holdCount);
  }

  lift(hold: Hold): void {
    this.holds.delete(hold);
    const [oldest = Infinity] = this.holds.values();
    const stillHeld = this.waiting.findIndex(({ after }) => after >= oldest);
    for (const { free } of this.waiting.splice(0, stillHeld < 0 ? Infinity : stillHeld)) free();
  }

  /** Calls `free` once all holds that exist now are lifted. */
  afterwards(free: () => void): void {
    if (this.holds.size === 0) return void free();
    this.waiting.push({ after: this.holdCount, free });
    for (const hold of this.holds.keys()) hold.poll();
  }

  /** For whoever must overwrite, in place, what recorded commands may read. */
  revokeAll(): void {
    for (const hold of this.holds.keys()) hold.revoke();
  }
}

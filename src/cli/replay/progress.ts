import { Presets, SingleBar } from 'cli-progress';

/** A bar on a terminal, and nothing in a log. It counts in recordings, since their lengths show only when read. */
export class Progress {
  private readonly bar = new SingleBar(
    {
      format: '{bar} {percentage}%  {status}  {duration_formatted}',
      barsize: 30,
      clearOnComplete: true,
      linewrap: true,
    },
    Presets.shades_classic,
  );
  private readonly total: number;
  private readonly shares = new Map<unknown, number>();
  private ended = 0;
  private frameCount = 0;

  constructor(total: number) {
    this.total = total;
    this.bar.start(total, 0, this.status());
  }

  get frames(): number {
    return this.frameCount;
  }

  addFrame(job: unknown, share: number): void {
    this.frameCount++;
    this.shares.set(job, (this.shares.get(job) ?? 0) + share);
    this.bar.increment(share, this.status());
  }

  end(job: unknown): void {
    this.ended++;
    this.bar.increment(1 - (this.shares.get(job) ?? 0), this.status());
    this.shares.delete(job);
  }

  /** Clears the bar's line for a message. The bar comes back below it with the next frame. */
  makeRoom(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }

  stop(): void {
    this.bar.stop();
  }

  private status(): { status: string } {
    return { status: `${this.ended}/${this.total} recordings, ${this.frameCount} frames` };
  }
}

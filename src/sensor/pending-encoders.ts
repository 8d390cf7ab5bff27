import { ManyviewError } from '../api/errors.js';
import { BufferUsage, MapMode } from '../gpu/flags.js';
import type { Gpu } from '../gpu/gpu.js';
import type { Hold } from '../gpu/pending-work.js';

const { COPY_SRC, COPY_DST, MAP_READ } = BufferUsage;
/** A loop that never awaits hears of no submission, so this bounds the memory that it ties up. */
export const MAX_PENDING_ENCODERS = 32;
/** In milliseconds. An encoder that waits longer is taken for abandoned, so that it keeps nothing alive for good. */
const MAX_WAIT = 60_000;

/** One of the caller's encoders. */
export interface Ticket extends Hold {
  readonly serial: number;
  /** Holds the serial, and is copied by the encoder. Destroying it makes a late submission fail, not draw wrongly. */
  readonly token: GPUBuffer;
  readonly opened: number;
  /** Called when the hold is lifted. */
  readonly onLift: (() => void)[];
  hasRun: boolean;
}

/**
 * Learns which of the caller's encoders have been submitted, which WebGPU does not tell: each encoder copies its
 * serial number to a buffer of receipts, and that buffer is read back.
 */
export class PendingEncoders {
  private readonly tickets = new Map<GPUCommandEncoder, Ticket>();
  private readonly closed = new WeakSet<GPUCommandEncoder>();
  private readonly spareTokens: GPUBuffer[] = [];
  private readonly spareStaging: GPUBuffer[] = [];
  private receipts?: GPUBuffer;
  private serial = 0;
  private pollIsDue = false;
  private released = false;

  constructor(private readonly gpu: Gpu) {}

  /** From now until the encoder has run, nothing that it may use is freed. */
  ticketFor(encoder: GPUCommandEncoder): Ticket {
    if (this.closed.has(encoder)) {
      const message = 'encoder was submitted already, or holds a draw that is out of date, as after updateMesh.';
      throw new ManyviewError(
        'invalid-argument',
        `${message} Submit each encoder before updateMesh, and make a new one.`,
      );
    }
    const ticket = this.tickets.get(encoder) ?? this.open(encoder);
    this.poll();
    return ticket;
  }

  /** Whether the encoder was submitted, without error, before this call. Only the latest tickets can be asked about. */
  async hasRun(ticket: Ticket): Promise<boolean> {
    return ticket.hasRun || (await this.readReceipts())?.[ticket.serial % MAX_PENDING_ENCODERS] === ticket.serial;
  }

  release(): void {
    this.released = true;
    for (const buffer of [this.receipts, ...this.spareTokens.splice(0), ...this.spareStaging.splice(0)])
      this.gpu.release(buffer);
    // The caller may still submit, up to its next await.
    queueMicrotask(() => this.revokeWhere(() => true));
  }

  private open(encoder: GPUCommandEncoder): Ticket {
    const { gpu } = this;
    const serial = ++this.serial;
    this.revokeWhere((ticket) => ticket.serial <= serial - MAX_PENDING_ENCODERS);
    this.receipts ??= gpu.createBuffer('receipts', MAX_PENDING_ENCODERS * 4, COPY_SRC | COPY_DST);
    // The device quotes this label when it refuses a submission.
    const label = 'draw({ encoder }) that was submitted too late: see the API reference';
    const token = this.spareTokens.pop() ?? gpu.createBuffer(label, 4, COPY_SRC | COPY_DST);
    gpu.device.queue.writeBuffer(token, 0, Uint32Array.of(serial));
    encoder.copyBufferToBuffer(token, 0, this.receipts, (serial % MAX_PENDING_ENCODERS) * 4, 4);
    const ticket: Ticket = {
      serial,
      token,
      opened: performance.now(),
      onLift: [],
      hasRun: false,
      poll: () => this.poll(),
      revoke: () => this.close(encoder, ticket),
    };
    this.tickets.set(encoder, ticket);
    gpu.pending.add(ticket);
    return ticket;
  }

  private close(encoder: GPUCommandEncoder, ticket: Ticket): void {
    this.tickets.delete(encoder);
    this.closed.add(encoder);
    if (ticket.hasRun && !this.released) this.spareTokens.push(ticket.token);
    else this.gpu.destroyNow(ticket.token);
    for (const call of ticket.onLift) call();
    this.gpu.pending.lift(ticket);
  }

  private revokeWhere(test: (ticket: Ticket) => boolean): void {
    for (const ticket of this.tickets.values()) if (test(ticket)) ticket.revoke();
  }

  /** Looks once the caller's code has yielded, by when most programs have submitted. */
  private poll(): void {
    if (this.pollIsDue) return;
    this.pollIsDue = true;
    queueMicrotask(async () => {
      this.pollIsDue = false;
      const cutoff = performance.now() - MAX_WAIT;
      if (this.tickets.size > 0) await this.readReceipts();
      this.revokeWhere(({ opened }) => opened < cutoff);
    });
  }

  /** Closes the tickets that have run. Resolves to nothing where the sensor or the device is gone. */
  private async readReceipts(): Promise<Uint32Array | undefined> {
    const { gpu, receipts } = this;
    if (!receipts || this.released || gpu.failure) return undefined;
    const staging = this.spareStaging.pop() ?? gpu.createBuffer('read receipts', receipts.size, MAP_READ | COPY_DST);
    gpu.record('receipts', (encoder) => encoder.copyBufferToBuffer(receipts, 0, staging, 0, receipts.size));
    let serials: Uint32Array | undefined;
    try {
      await gpu.waitFor(staging.mapAsync(MapMode.READ));
      serials = new Uint32Array(staging.getMappedRange().slice(0));
      staging.unmap();
    } catch {
      // The next call reports the loss of the device.
    }
    if (serials && !this.released) this.spareStaging.push(staging);
    else gpu.release(staging);
    for (const ticket of this.tickets.values())
      ticket.hasRun = serials?.[ticket.serial % MAX_PENDING_ENCODERS] === ticket.serial;
    this.revokeWhere(({ hasRun }) => hasRun);
    return serials;
  }
}

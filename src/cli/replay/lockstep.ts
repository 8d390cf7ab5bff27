import type { Frame, Sensor } from '../../index.js';

/** Lets each scene be driven by a plain loop of its own, and draws once for all of them when all are ready. */
export class Lockstep {
  private readonly sensor: Sensor;
  private members: number;
  private waiting = new Map<number, (frame: Promise<Frame>) => void>();

  constructor(sensor: Sensor, members: number) {
    this.sensor = sensor;
    this.members = members;
  }

  /** A frame that shows `scene` as it is now. The scene must not change until the frame arrives. */
  frame(scene: number): Promise<Frame> {
    return new Promise((resolve) => {
      this.waiting.set(scene, resolve);
      this.drawIfReady();
    });
  }

  /** Stops waiting for one scene, which will ask for no more frames. */
  leave(): void {
    this.members--;
    this.drawIfReady();
  }

  private drawIfReady(): void {
    const waiting = this.waiting;
    if (waiting.size === 0 || waiting.size < this.members) return;
    this.waiting = new Map();
    const frame = this.draw([...waiting.keys()]);
    for (const resolve of waiting.values()) resolve(frame);
  }

  private async draw(scenes: number[]): Promise<Frame> {
    this.sensor.draw({ scenes });
    return this.sensor.read();
  }
}

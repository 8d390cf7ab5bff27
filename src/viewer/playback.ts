/** The clock that all recordings share. */
export class Playback {
  keyframeCount = 0;
  playing = false;
  private position = 0;

  get keyframe(): number {
    return Math.max(0, Math.min(Math.floor(this.position), this.keyframeCount - 1));
  }

  /** Goes to a keyframe, and pauses. */
  seek(keyframe: number): void {
    this.playing = false;
    this.position = Math.max(0, Math.min(keyframe, this.keyframeCount - 1));
  }

  /** Goes by the time that has passed, so a slow adapter skips keyframes and keeps the pace. */
  advance(keyframes: number): void {
    if (this.playing && this.keyframeCount > 0) this.position = (this.position + keyframes) % this.keyframeCount;
  }
}

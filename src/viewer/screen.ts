import { ManyviewError } from '../index.js';
import type { Playback } from './playback.js';
import { gridLayout } from './render/grid-layout.js';
import type { Settings } from './settings.js';
import { byId } from './ui/dom.js';
import { showStatistics } from './ui/statistics.js';
import type { Workspace } from './workspace.js';

interface ScreenParts {
  device: GPUDevice;
  settings: Settings;
  workspace: Workspace;
  playback: Playback;
  /** Called after each new picture, in the same animation frame. */
  onDrawn(columns: number, rows: number): void;
  onFailure(error: unknown): void;
}

/** Radians a second. */
const turntableSpeed = 0.5;

/** Draws the workspace when something has changed, and never more than one frame ahead of the GPU. */
export class Screen {
  private readonly parts: ScreenParts;
  private readonly viewport = byId('viewport');
  private readonly canvas = byId<HTMLCanvasElement>('canvas');
  private stale = false;
  private drawing = false;

  constructor(parts: ScreenParts) {
    this.parts = parts;
    new ResizeObserver(() => this.redraw()).observe(this.viewport);
    this.followPixelRatio();
  }

  async redraw(): Promise<void> {
    const { settings, workspace, playback, onFailure } = this.parts;
    this.stale = true;
    this.viewport.ariaBusy = 'true';
    if (this.drawing) return;
    this.drawing = true;
    let before: number | undefined;
    while (this.stale) {
      const now = await new Promise(requestAnimationFrame);
      // A hidden tab gets no frames, and should not leap ahead on its return.
      const seconds = Math.min((now - (before ?? now)) / 1000, 1);
      before = now;
      this.stale = settings.turntable || (playback.playing && playback.keyframeCount > 0);
      playback.advance(seconds * settings.rate);
      if (settings.turntable) for (const { orbit } of workspace.tiles) orbit.turn(seconds * turntableSpeed, 0);
      try {
        this.viewport.classList.add('working');
        await this.draw();
      } catch (error) {
        // A file was reloaded, or the grid rebuilt, while the frame was prepared. That asks for a new frame itself.
        if (error instanceof ManyviewError && error.code === 'destroyed') continue;
        this.stale = false;
        onFailure(error);
      } finally {
        this.viewport.classList.toggle('working', workspace.busy);
      }
    }
    this.drawing = false;
    this.viewport.ariaBusy = String(workspace.busy);
  }

  private async draw(): Promise<void> {
    const { device, settings, workspace, playback, onDrawn } = this.parts;
    const start = performance.now();
    const { stage } = workspace;
    playback.keyframeCount = workspace.contents.reduce(
      (most, content) => Math.max(most, content.timeline?.keyframeCount ?? 0),
      0,
    );
    if (!stage) {
      showStatistics(undefined);
      return onDrawn(1, 1);
    }

    const { width, height } = this.viewport.getBoundingClientRect();
    const scale = Math.min(devicePixelRatio, device.limits.maxTextureDimension2D / Math.max(width, height));
    const layout = gridLayout(stage.tiles.length, width * scale, height * scale);
    await stage.prepare(playback.keyframe, layout, settings);
    if (stage !== workspace.stage) return;
    const [columns, rows] = layout.tileCount;
    this.resize(columns * layout.tileSize[0], rows * layout.tileSize[1], scale);
    const stats = stage.draw(this.canvas, layout, settings);
    onDrawn(columns, rows);
    await device.queue.onSubmittedWorkDone();
    showStatistics({ ...stats, ...layout, sceneCount: stage.tiles.length, milliseconds: performance.now() - start });
  }

  /** One pixel of a tile is one pixel of the display. */
  private resize(width: number, height: number, scale: number): void {
    if (this.canvas.width !== width) this.canvas.width = width;
    if (this.canvas.height !== height) this.canvas.height = height;
    Object.assign(byId('sheet').style, { width: `${width / scale}px`, height: `${height / scale}px` });
  }

  /** Moving the window to another display changes the ratio and no size. */
  private followPixelRatio(): void {
    const onChange = (): void => {
      this.followPixelRatio();
      this.redraw();
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener('change', onChange, { once: true });
  }
}

import type { RendererStats } from '../../index.js';
import { byId, element } from './dom.js';

interface Statistics extends RendererStats {
  sceneCount: number;
  tileSize: readonly [number, number];
  /** From the start of the frame until the GPU has finished it. */
  milliseconds: number;
}

const whole = (value: number): string => Math.round(value).toLocaleString('en-US');

export function showStatistics(statistics: Statistics | undefined): void {
  const figures = statistics && {
    Scenes: whole(statistics.sceneCount),
    Tile: statistics.tileSize.join(' × '),
    Frame: `${statistics.milliseconds.toFixed(1)} ms`,
    'Draw calls': whole(statistics.drawCalls),
    Triangles: whole(statistics.triangles),
    Culled: whole(statistics.culled),
    'GPU memory': `${(statistics.gpuBytes / 2 ** 20).toFixed(1)} MiB`,
  };
  const terms = Object.entries(figures ?? {}).map(([name, value]) => [
    element('dt', {}, name),
    element('dd', {}, value),
  ]);
  byId('statistics').replaceChildren(...terms.flat());
}

export function showAdapter({ adapterInfo }: GPUDevice): void {
  const name = adapterInfo?.description || [adapterInfo?.vendor, adapterInfo?.architecture].filter(Boolean).join(' ');
  byId('adapter').textContent = ['WebGPU', name].filter(Boolean).join(' · ');
}

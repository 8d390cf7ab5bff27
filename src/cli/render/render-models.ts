import { ManyviewError } from '../../api/errors.js';
import { createRenderer, type Frame, type Renderer, type Shading } from '../../node/index.js';
import { encodePng } from '../../testing/png-file.js';
import { writeFileAtomically } from '../shared/atomic-file.js';
import { DEGREE } from '../shared/framing.js';
import { gridPicture } from '../shared/grid.js';
import { counted, printable, printWarning } from '../shared/terminal.js';
import { aimAt, placeModel, STUDIO_AMBIENT } from './studio.js';

export interface RenderOptions {
  out: string;
  sceneCount?: number;
  tileSize: [width: number, height: number];
  tileCount?: [columns: number, rows: number];
  shading: Shading;
  samples: 1 | 4;
  lodError: number;
  clearColor: number[];
  azimuth: number;
  elevation: number;
  up: 'y' | 'z';
}

export async function renderModels(files: string[], options: RenderOptions): Promise<void> {
  const { out, tileSize, tileCount, shading, samples, lodError, clearColor } = options;
  const sceneCount = options.sceneCount ?? (tileCount ? tileCount[0] * tileCount[1] : files.length);
  if (sceneCount < files.length) {
    throw new ManyviewError(
      'invalid-argument',
      `${counted(files.length, 'file')} do not fit in ${counted(sceneCount, 'scene')}. Raise --${options.sceneCount ? 'scene' : 'tile'}-count, or leave it out.`,
    );
  }

  const settings = { sceneCount, tileSize, tileCount, shading, samples, lodError, clearColor };
  const renderer = await createRenderer({ ...settings, ambient: STUDIO_AMBIENT, onWarning: printWarning });
  try {
    for (const file of new Set(files)) await renderer.addFile(file, { whole: true, name: file });
    const picture = gridPicture(await photograph(renderer, files, options), tileCount?.[0], clearColor);
    await writeFileAtomically(out, await encodePng(picture));
    console.error(`Wrote ${printable(out)}: ${counted(sceneCount, 'scene')}, ${picture.width}x${picture.height}.`);
  } finally {
    renderer.destroy();
  }
}

/** Scenes take the files in turn. Those that share a file are spread evenly around it. */
async function photograph(renderer: Renderer, files: string[], options: RenderOptions): Promise<Frame> {
  const aspect = options.tileSize[0] / options.tileSize[1];
  const elevation = options.elevation * DEGREE;
  const sides = Math.ceil(renderer.sceneCount / files.length);
  const shots = Array.from({ length: renderer.sceneCount }, (_, scene) => {
    const file = files[scene % files.length];
    const azimuth = (options.azimuth + (360 * Math.floor(scene / files.length)) / sides) * DEGREE;
    return { scene, file, azimuth, bounds: placeModel(renderer, scene, file, options.up) };
  });
  for (const { scene, bounds, azimuth } of shots) aimAt(renderer, scene, bounds, { aspect, azimuth, elevation });
  renderer.draw();
  const frame = await renderer.read();

  // A flat, one-sided model is invisible from behind, and nothing says which way it faces.
  const missed = shots.filter(({ scene }) => isBlank(frame, scene, options.clearColor));
  if (missed.length === 0) return frame;
  for (const { scene, bounds, azimuth } of missed) {
    aimAt(renderer, scene, bounds, { aspect, azimuth: azimuth + Math.PI, elevation: -elevation });
  }
  renderer.draw({ scenes: missed.map(({ scene }) => scene) });
  await renderer.read(frame);

  const shown = new Set(
    shots.filter(({ scene }) => !isBlank(frame, scene, options.clearColor)).map(({ file }) => file),
  );
  for (const file of new Set(files)) {
    if (!shown.has(file))
      printWarning({ message: `${printable(file)}: nothing in it is visible, so its tile is blank.` });
  }
  return frame;
}

function isBlank({ color, width, height }: Frame, scene: number, clearColor: number[]): boolean {
  const background = clearColor.map((value) => Math.round(255 * value));
  const tile = color?.subarray(4 * width * height * scene, 4 * width * height * (scene + 1)) ?? [];
  return tile.every((value, index) => value === background[index % 4]);
}

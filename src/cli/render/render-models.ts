import { ManyviewError } from '../../api/errors.js';
import { createRenderer, type Frame, type Renderer, type Shading } from '../../node/index.js';
import { encodePng } from '../../testing/png-file.js';
import { type Interior, type InteriorView, surveyInterior } from '../../viewer/studio/interior.js';
import { addStudioMap } from '../../viewer/studio/studio-map.js';
import { findAllInputs, type InputOptions } from '../inputs/find-inputs.js';
import { writeFileAtomically } from '../shared/atomic-file.js';
import { DEGREE } from '../shared/framing.js';
import { gridPicture } from '../shared/grid.js';
import { counted, printable, printWarning, withFlags } from '../shared/terminal.js';
import { aim, type Shot } from './studio.js';
import { loadSubjects, type Subject, type SubjectOptions, withFirstScenes } from './subjects.js';

export interface RenderOptions extends InputOptions, SubjectOptions {
  out: string;
  sceneCount?: number;
  tileSize: [width: number, height: number];
  tileCount?: [columns: number, rows: number];
  shading: Shading;
  samples: 1 | 4;
  lodError: number;
  clearColor: number[];
  azimuth: number;
  elevation?: number;
  interior?: InteriorView;
}

/** The camera's default elevation in degrees. A cutaway is seen steeply, over its walls. */
const ELEVATIONS: Record<InteriorView, number> = { outside: 25, cutaway: 55, inside: 10 };

export async function renderModels(paths: string[], options: RenderOptions): Promise<void> {
  const { out, tileSize, tileCount, shading, samples, lodError, clearColor } = options;
  const inputs = await withFirstScenes(await findAllInputs(paths, options, false));
  const sceneCount = options.sceneCount ?? (tileCount ? tileCount[0] * tileCount[1] : inputs.length);
  if (sceneCount < inputs.length) {
    throw new ManyviewError(
      'invalid-argument',
      `${counted(inputs.length, 'file')} do not fit in ${counted(sceneCount, 'scene')}. Raise --${options.sceneCount ? 'scene' : 'tile'}-count, or leave it out.`,
    );
  }

  const settings = { sceneCount, tileSize, tileCount, shading, samples, lodError, clearColor };
  const renderer = await createRenderer({ ...settings, onWarning: printWarning });
  try {
    if (shading === 'pbr') await addStudioMap(renderer);
    const frame = await photograph(renderer, await loadSubjects(renderer, inputs, options), options);
    const picture = gridPicture(frame, tileCount?.[0], clearColor);
    await writeFileAtomically(out, await encodePng(picture));
    console.error(`Wrote ${printable(out)}: ${counted(sceneCount, 'scene')}, ${picture.width}x${picture.height}.`);
  } catch (error) {
    throw withFlags(error);
  } finally {
    renderer.destroy();
  }
}

/** Scenes take the subjects in turn. Those that share a subject are spread evenly around it. */
async function planShots(renderer: Renderer, subjects: Subject[], options: RenderOptions): Promise<Shot[]> {
  const aspect = options.tileSize[0] / options.tileSize[1];
  const sides = Math.ceil(renderer.sceneCount / subjects.length);
  const interiors = new Map<Subject, Interior>();
  const shots: Shot[] = [];
  for (let scene = 0; scene < renderer.sceneCount; scene++) {
    const subject = subjects[scene % subjects.length];
    const bounds = await subject.place(scene);
    const view = options.interior ?? (subject.isBuilding ? 'cutaway' : 'outside');
    if (view !== 'outside' && !interiors.has(subject))
      interiors.set(subject, await surveyInterior(renderer, scene, bounds));
    const { cutHeight, standpoint } = interiors.get(subject) ?? {};
    const azimuth = (options.azimuth + (360 * Math.floor(scene / subjects.length)) / sides) * DEGREE;
    const elevation = (options.elevation ?? ELEVATIONS[view]) * DEGREE;
    shots.push({ scene, bounds, aspect, azimuth, elevation, ...(view === 'inside' ? { standpoint } : { cutHeight }) });
  }
  return shots;
}

async function photograph(renderer: Renderer, subjects: Subject[], options: RenderOptions): Promise<Frame> {
  const hasMap = options.shading === 'pbr';
  const shots = await planShots(renderer, subjects, options);
  for (const shot of shots) aim(renderer, shot, hasMap);
  renderer.draw();
  const frame = await renderer.read();

  // A flat, one-sided model is invisible from behind, and nothing says which way it faces.
  const missed = shots.filter(({ scene }) => isBlank(frame, scene, options.clearColor));
  if (missed.length === 0) return frame;
  for (const shot of missed) {
    aim(renderer, { ...shot, azimuth: shot.azimuth + Math.PI, elevation: -shot.elevation }, hasMap);
  }
  renderer.draw({ scenes: missed.map(({ scene }) => scene) });
  await renderer.read(frame);

  const blank = new Set(subjects);
  for (const { scene } of shots) {
    if (!isBlank(frame, scene, options.clearColor)) blank.delete(subjects[scene % subjects.length]);
  }
  for (const { label } of blank) {
    printWarning({ message: `${printable(label)}: nothing in it is visible, so its tile is blank.` });
  }
  return frame;
}

function isBlank({ color, width, height }: Frame, scene: number, clearColor: number[]): boolean {
  const background = clearColor.map((value) => Math.round(255 * value));
  const tile = color?.subarray(4 * width * height * scene, 4 * width * height * (scene + 1)) ?? [];
  return tile.every((value, index) => value === background[index % 4]);
}

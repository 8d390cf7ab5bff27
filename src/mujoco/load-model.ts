import { checkBoolean, checkInteger, checkString, invalidArgument } from '../api/checks.js';
import type { Renderer } from '../api/types.js';
import { optionsCheck } from '../api/unknown-options.js';
import type { MjModelLike } from './arrays.js';
import { Cameras } from './cameras.js';
import { lightingOf } from './lights.js';
import { LoadedModel } from './model.js';
import { ModelReader } from './model-reader.js';
import { addSkybox, skyboxOf } from './skybox.js';
import { Templates } from './templates.js';
import type { MujocoModel, MujocoOptions } from './types.js';

const checkNames = optionsCheck<MujocoOptions>('the options of loadMujocoModel', {
  groups: 'geomgroup',
  siteGroups: 'sites',
  prefix: 1,
  lights: 1,
  shadows: 1,
  skybox: 1,
});

let loadCount = 0;

/** Makes templates of a compiled model. Its arrays are read before this returns, and are not looked at again. */
export async function loadMujocoModel(
  renderer: Renderer,
  model: MjModelLike,
  options: MujocoOptions = {},
): Promise<MujocoModel> {
  const { groups = [0, 1, 2], siteGroups = [], prefix = `mujoco ${++loadCount}/` } = checkNames(options, renderer.warn);
  const { lights = true, shadows = true, skybox = true } = options;
  checkString('prefix', prefix);
  for (const [name, value] of Object.entries({ lights, shadows, skybox })) checkBoolean(name, value);

  const reader = new ModelReader(model);
  const { colorSpace, clipDepth } = renderer;
  const templates = new Templates(reader, colorSpace);
  const geoms = templates.shapesOf('geom', checkGroups('groups', groups));
  const sites = templates.shapesOf('site', checkGroups('siteGroups', siteGroups));
  const sky = skybox ? skyboxOf(reader) : undefined;
  const contents = {
    prefix,
    geoms,
    sites,
    counts: {
      geom: reader.count('geom_type'),
      site: reader.count('site_type'),
      light: reader.count('light_diffuse') / 3,
    },
    lighting: lights ? lightingOf(reader, colorSpace, shadows) : undefined,
    cameras: new Cameras(reader, clipDepth),
  };

  const file = await renderer.addTemplates(templates.parts, { name: 'MuJoCo model', prefix });
  try {
    return new LoadedModel(renderer, file, { ...contents, skybox: sky && (await addSkybox(renderer, sky)) });
  } catch (error) {
    renderer.removeFile(file);
    throw error;
  }
}

function checkGroups(name: string, groups: readonly number[]): number[] {
  if (typeof groups !== 'object' || groups?.length === undefined)
    throw invalidArgument(name, groups, 'a list of groups');
  return Array.from(groups, (group, i) => checkInteger(`${name}[${i}]`, group, 0, 5));
}

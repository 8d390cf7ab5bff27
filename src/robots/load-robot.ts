import { checkChoice, checkObject, checkString, invalidArgument } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { FileContent, Renderer, Source, TemplatePart } from '../api/types.js';
import { optionsCheck } from '../api/unknown-options.js';
import { rootName } from '../api/xml.js';
import { identity, type RobotDescription } from './description.js';
import { openGltf } from './gltf-json.js';
import { splitGltf } from './gltf-links.js';
import { LoadedRobot } from './robot.js';
import type { Robot, RobotOptions } from './types.js';
import { describeUrdf, isUrdf, parseUrdf } from './urdf/parse.js';
import { linkParts } from './urdf/templates.js';

const OTHER_FORMATS: Record<string, string> = {
  mujoco: "it is MuJoCo's MJCF, not URDF. Compile it with MuJoCo, and pass the model to loadMujocoModel.",
  sdf: "it is Gazebo's SDF, not URDF. Load the URDF that it was made from.",
};

const checkNames = optionsCheck<RobotOptions>('the options of loadRobot', {
  packages: 1,
  resolve: 1,
  prefix: 1,
  geometry: 'collision visual',
  signal: 1,
  missingImages: 1,
});

let loadCount = 0;

/**
 * Loads a URDF, or a glTF whose named nodes become links. Any other model becomes a robot of one link, `root`.
 * A failure leaves the renderer as it was.
 */
export async function loadRobot(
  renderer: Renderer,
  source: Source | FileContent,
  options: RobotOptions = {},
): Promise<Robot> {
  checkOptions(checkNames(options, renderer.warn));
  const { signal, missingImages, prefix = `robot ${++loadCount}/` } = options;
  const file = await readRobotFile(renderer, source, options);
  const assemble = async (description: RobotDescription, parts: Map<string, TemplatePart[]>): Promise<Robot> => {
    // As in RViz, a COLLADA mesh keeps its own axes, whatever up axis its file states.
    const settings = { name: file.name, prefix, signal, missingImages, keepUpAxis: true };
    return new LoadedRobot(
      renderer,
      description,
      await renderer.addTemplates(Object.fromEntries(parts), settings),
      prefix,
    );
  };

  const text = looksLikeXml(file) ? file.text() : '';
  if (isUrdf(text)) {
    const robot = parseUrdf(text, file.name);
    return assemble(describeUrdf(robot), await linkParts(renderer, file, robot, options));
  }
  const format = rootName(text) ?? '';
  if (Object.hasOwn(OTHER_FORMATS, format))
    throw new ManyviewError('unsupported-format', `${file.name}: ${OTHER_FORMATS[format]}`);

  const name = file.name.replace(/^.*[/\\]|\.\w+$/g, '');
  const gltf = openGltf(file);
  const split = gltf && splitGltf(gltf.json, file);
  if (!gltf || !split?.links.length) {
    return assemble(
      { name, links: [{ name: 'root', origin: identity() }], joints: [] },
      new Map([['root', [{ source: file }]]]),
    );
  }
  const readSideFile = async (uri: string): Promise<Source> => (await file.readSideFile(uri)).bytes;
  const settings = { name: file.name, prefix, signal, missingImages, resolve: readSideFile };
  const added = await renderer.addFile(gltf.withJson(split.json), settings);
  return new LoadedRobot(renderer, { name, links: split.links, joints: [] }, added, prefix);
}

async function readRobotFile(
  renderer: Renderer,
  source: Source | FileContent,
  { resolve, signal }: RobotOptions,
): Promise<FileContent> {
  const isRead = typeof source === 'object' && source !== null && 'readSideFile' in source;
  if (!isRead) return renderer.readFile(source, { resolve, signal });
  // A file that was read already seeks side files its own way, which `resolve` has to replace.
  return resolve ? renderer.readFile(new File([source.bytes.slice()], source.name), { resolve, signal }) : source;
}

/** Spares decoding a large binary file. Before the first bracket, XML has only space, a byte-order mark, or UTF-16's zeros. */
function looksLikeXml({ bytes }: FileContent): boolean {
  return bytes.find((byte) => byte > 0x20 && byte < 0x80) === '<'.charCodeAt(0);
}

function checkOptions(options: RobotOptions): void {
  const { packages = {}, prefix = '', geometry = 'visual', missingImages = 'error' } = options;
  checkString('prefix', prefix);
  checkChoice('geometry', geometry, ['visual', 'collision']);
  checkChoice('missingImages', missingImages, ['error', 'warn']);
  for (const [name, folder] of Object.entries(checkObject('packages', packages))) {
    if (typeof folder !== 'string' && !(folder instanceof URL))
      throw invalidArgument(`packages.${name}`, folder, 'a path or a URL');
  }
}

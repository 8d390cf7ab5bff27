import type { FileContent } from '../api/types.js';
import type { RobotOptions } from './types.js';
import { Locator } from './urdf/locator.js';
import { parseUrdf } from './urdf/parse.js';
import { readVisuals } from './urdf/visuals.js';

/** The meshes and textures of a URDF by their URIs, as `loadRobot` finds them. One that cannot be read is `undefined`. */
export async function robotFiles(
  urdf: FileContent,
  options: RobotOptions = {},
): Promise<Map<string, FileContent | undefined>> {
  const visuals = readVisuals(parseUrdf(urdf.text(), urdf.name), options.geometry ?? 'visual', () => {});
  const uris = visuals.flatMap(({ shape, texture }) => [shape, texture].filter((uri) => typeof uri === 'string'));
  const locator = new Locator(urdf, options);
  const files = await Promise.all(uris.map((uri) => locator.read(uri, 'the robot').catch(() => undefined)));
  return new Map(uris.map((uri, index) => [uri, files[index]]));
}

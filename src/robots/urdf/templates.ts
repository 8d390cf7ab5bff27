import { rendererColor } from '../../api/color.js';
import { messageOf, quote } from '../../api/errors.js';
import type { FileContent, Renderer, TemplatePart } from '../../api/types.js';
import type { RobotOptions } from '../types.js';
import { isMissing, Locator } from './locator.js';
import { readVisuals, type Visual } from './visuals.js';
import type { Element } from './xml.js';

/** URDF says nothing of a finish. Most robots are painted or of plastic, and have a soft highlight. */
const ROUGHNESS = 0.5;

/** Reads the files of a URDF's shapes, and gives the parts of each link that has any. */
export async function linkParts(
  renderer: Renderer,
  urdf: FileContent,
  robot: Element,
  options: RobotOptions,
): Promise<Map<string, TemplatePart[]>> {
  const locator = new Locator(urdf, options);
  const readTexture = (uri: string, owner: string): Promise<FileContent | undefined> =>
    locator.read(uri, `the texture of ${owner}`).catch((error) => {
      if (options.missingImages !== 'warn' || !isMissing(error)) throw error;
      renderer.warn({ code: 'missing-image', message: messageOf(error) });
      return undefined;
    });
  const partOf = async ({ link, shape, transform, color, texture }: Visual): Promise<TemplatePart> => {
    const owner = `link ${quote(link)}`;
    return {
      source: typeof shape === 'string' ? await locator.read(shape, owner) : shape,
      transform,
      material: {
        color: color && rendererColor(color, renderer.colorSpace),
        texture: texture === undefined ? undefined : await readTexture(texture, owner),
        roughness: ROUGHNESS,
      },
    };
  };

  const visuals = readVisuals(robot, options.geometry ?? 'visual', (warning) => renderer.warn(warning));
  // All settle first, so that the error is that of the file's first fault, and not of the quickest.
  const results = await Promise.allSettled(visuals.map(partOf));
  const parts = new Map<string, TemplatePart[]>();
  for (const [index, result] of results.entries()) {
    if (result.status === 'rejected') throw result.reason;
    const { link } = visuals[index];
    parts.set(link, [...(parts.get(link) ?? []), result.value]);
  }
  return parts;
}

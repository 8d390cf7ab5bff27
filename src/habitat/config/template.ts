import { folderOf, joinPath } from '../common/paths.js';
import { isPrimitive } from '../primitives.js';
import { stemOf } from './folders.js';
import type { Kind } from './kinds.js';

/** In default attributes, this stands for the stem of each template's name. */
const STEM_TAGS = /%%(CONFIG_NAME_AS_ASSET_FILENAME|USE_FILENAME)%%/g;

/** One of Habitat's templates: the attributes that a scene's instances name. Its file is read only when it is used. */
export interface Template<Attributes> {
  /** The path at which it was found, or the name that the dataset gives it. */
  handle: string;
  /** The path that its attributes are relative to, if it has one of its own or of the template that it modifies. */
  path?: string;
  configPath?: string;
  /** The dataset's changes, in order. */
  changes: Attributes[];
}

/** All that is said of a template, with paths relative to the dataset's folder. */
export function mergeAttributes<Attributes extends object>(
  kind: Kind<Attributes>,
  { handle, path, configPath, changes }: Template<Attributes>,
  defaults: Attributes | undefined,
  config: Attributes | undefined,
): Attributes {
  const facts = { isConfigured: configPath !== undefined, hasDefaults: defaults !== undefined };
  const merged: Record<string, unknown> = { ...(path !== undefined && kind.implied?.(path, facts)) };
  const folder = path === undefined ? '' : folderOf(path);
  for (const layer of [defaults, config, ...changes]) {
    for (const [member, given] of Object.entries(layer ?? {})) {
      const value = typeof given === 'string' ? given.replace(STEM_TAGS, () => stemOf(path ?? handle)) : given;
      if (typeof value === 'string' && kind.pathMembers.includes(member)) {
        merged[member] = value === '' ? undefined : isPrimitive(value) ? value : joinPath(folder, value);
      } else {
        // A light replaces the one of its name, and the others stay.
        merged[member] = member === 'lights' ? { ...(merged.lights as object), ...(value as object) } : value;
      }
    }
  }
  return merged as Attributes;
}

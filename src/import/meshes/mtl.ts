import { type ErrorCode, quote } from '../../api/errors.js';
import type { Job } from '../job.js';
import type { Bytes } from '../platform.js';
import type { SideFiles } from '../source/side-files.js';
import { toUtf8 } from '../text.js';
import { type RawMaterial, type RawTexture, roughnessOfShininess } from './raw-material.js';
import { Scanner } from './scanner.js';

/** What follows each keyword of one material, by the keyword in lower case. */
type Statements = Map<string, string>;

/** OBJ files often travel without their library, and their geometry is still of use. */
const EXCUSED: ErrorCode[] = ['file-not-found', 'invalid-file', 'read-failed'];
/** Longer than any path, and short enough that no pattern here takes long over it. */
const LONGEST_STATEMENT = 4096;
const NUMBER = /[-+]?(?:\d+[.,]?\d*|\.\d+)(?:e[-+]?\d+)?/.source;
/** An option of a texture, with its one word or its numbers. */
const OPTION = new RegExp(
  `^-(?:(blendu|blendv|cc|clamp|imfchan|type|colorspace)\\s+(\\S+)|(o|s|t|mm|bm|boost|texres)((?:\\s+${NUMBER}){1,3}))\\s+`,
  'i',
);

/** `#` also occurs in names, as in "Material #25", so a comment is only what follows a `#` that stands alone. */
const withoutComment = (text: string): string =>
  text
    .replace(/(^|\s)#(\s.*)?$/, '')
    .replace(/\s/g, ' ')
    .trim();
const unquoted = (text: string): string => text.replace(/^"(.*)"$/, '$1');

/** Finds each of `names` in the libraries that an OBJ's `mtllib` lines name. */
export async function readMaterials(
  libraries: Set<string>,
  names: string[],
  sideFiles: SideFiles,
  job: Job,
): Promise<(RawMaterial | undefined)[]> {
  const defined = new Map<string, () => RawMaterial>();
  let complete = libraries.size > 0;
  for (const uri of [...libraries].flatMap(libraryUris)) {
    const reading = sideFiles.readFirst([uri, baseName(uri)], 'a material library').then((bytes) => {
      for (const [name, statements] of parseLibrary(bytes, job)) {
        const make = (): RawMaterial =>
          toMaterial(statements, uri, `the material ${quote(name)} of ${quote(uri)}`, job);
        defined.set(name, make);
        if (!defined.has(name.toLowerCase())) defined.set(name.toLowerCase(), make);
      }
      return true;
    });
    if (!(await job.excuse(reading, EXCUSED, 'ignored-materials'))) complete = false;
  }
  return names.map(withoutComment).map((name) => {
    const make = defined.get(name) ?? defined.get(name.toLowerCase());
    // Blender writes these two for a face without a material.
    if (!make && complete && !/^(|\(null\)|None)$/.test(name)) {
      job.warn('ignored-materials', `no material library defines ${quote(name)}, which is drawn white.`);
    }
    return make?.();
  });
}

/** One line may name several libraries, and a name may hold spaces, so names are told apart by their ending. */
function libraryUris(line: string): string[] {
  return withoutComment(line)
    .split(/(?<=\.mtl"?)\s+/i)
    .map(unquoted)
    .filter(Boolean);
}

const baseName = (path: string): string => path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);

function parseLibrary(bytes: Bytes, job: Job): Map<string, Statements> {
  const scanner = new Scanner(toUtf8(bytes), job);
  const materials = new Map<string, Statements>();
  let statements: Statements = new Map();
  while (scanner.more()) {
    const [keyword, rest] = [scanner.word(), withoutComment(scanner.restOfLine().slice(0, LONGEST_STATEMENT))];
    if (keyword === 'newmtl') {
      statements = new Map();
      materials.set(rest, statements);
    } else if (rest) statements.set(keyword, rest);
  }
  return materials;
}

function toMaterial(statements: Statements, library: string, owner: string, job: Job): RawMaterial {
  const numbers = (keyword: string): number[] | undefined => {
    const text = statements.get(keyword);
    if (text === undefined) return undefined;
    const values = toNumbers(text.replace(/^(-halo|xyz)\s+|\s*#.*/gi, ''));
    if (values.every(Number.isFinite)) return values;
    job.warn('ignored-materials', `${quote(`${keyword} ${text}`)} in ${owner} cannot be read, and is left out.`);
    return undefined;
  };
  const rgb = (keyword: string): number[] | undefined => {
    const values = numbers(keyword);
    return values && (values.length < 3 ? Array(3).fill(values[0]) : values.slice(0, 3));
  };
  const texture = (keyword: string): RawTexture | undefined => {
    const text = statements.get(keyword);
    return text === undefined ? undefined : toTexture(text, library, owner);
  };
  const maps = {
    baseColor: texture('map_kd'),
    opacity: texture('map_d'),
    emissive: texture('map_ke'),
    normal: texture('norm'),
  };
  // `Tr` is the complement of `d`, but some writers take it for the same, and nobody means a wholly clear material.
  const opacity = numbers('d')?.[0] ?? (1 - (numbers('tr')?.[0] ?? 0) || 1);
  const shininess = rgb('ks')?.some((value) => value > 0) ? numbers('ns')?.[0] : 0;
  const roughness = numbers('pr')?.[0] ?? roughnessOfShininess(shininess ?? 0);
  return { color: rgb('kd'), emissive: rgb('ke'), opacity, metallic: numbers('pm')?.[0], roughness, maps };
}

function toNumbers(text: string): number[] {
  return text
    .trim()
    .split(/\s+/)
    .map((word) => Number.parseFloat(word.replace(',', '.')));
}

function toTexture(statement: string, library: string, owner: string): RawTexture {
  const options = new Map<string, string>();
  let rest = statement;
  for (let option = OPTION.exec(rest); option; option = OPTION.exec(rest)) {
    options.set((option[1] ?? option[3]).toLowerCase(), option[2] ?? option[4]);
    rest = rest.slice(option[0].length);
  }
  const path = unquoted(rest).replace(/\\+(?<!^\\+)/g, '/');
  const folder = library.slice(0, library.length - baseName(library).length);
  const isAbsolute = /^([\\/]|[a-z][\w+.-]*:)/i.test(path);
  const pair = (name: string, absent: number): number[] => {
    const [u, v = absent] = toNumbers(options.get(name) ?? String(absent));
    return [u, v];
  };
  return {
    image: [isAbsolute ? path : folder + path, path, folder + baseName(path)],
    owner,
    scale: pair('s', 1),
    offset: pair('o', 0),
    wrap: options.get('clamp') === 'on' ? ['clamp-to-edge', 'clamp-to-edge'] : undefined,
  };
}

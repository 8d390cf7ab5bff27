/** States the layering of `src`, once, and fails the lint where an import breaks it. */
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const inside = (folder: string, stages: string): string[] => stages.split(' ').map((stage) => `${folder}/${stage}`);

/** Path prefixes. A file imports from its own layer and from those before it. The longest matching prefix counts. */
const CORE = [
  'api/',
  'math/',
  'import/',
  'gpu/',
  ...inside('assets', 'memory/ materials/ mesh. rig. template. merge/ analyze/ bvh/ pack/ lod/ store/'),
  'assets/',
  'scene/',
  ...inside('draw', 'view/ cull/ pipelines/ context. lights/ sort/ upload/ encode/'),
  'draw/',
  'sensor/',
  'settings.',
  'renderer.',
  'index.',
  'node/',
];

/** What is built on the renderer sees no more of the core than `PUBLIC`. */
const ON_TOP = ['shapes/', 'robots/', 'mujoco/', 'habitat/', 'replay/', 'testing/', 'viewer/', 'cli/'];
const PUBLIC = ['api/', 'index.', 'node/'];

/** All other layers run in browsers too. */
const MAY_USE_NODE = ['node/', 'testing/', 'viewer/', 'cli/'];

const LAYERS = [...CORE, ...ON_TOP];

function layerOf(path: string): string | undefined {
  return LAYERS.filter((prefix) => path.startsWith(prefix)).sort((a, b) => b.length - a.length)[0];
}

function objection(layer: string, file: string, specifier: string): string | undefined {
  const target = posix.join(posix.dirname(file), specifier);
  const isRelative = specifier.startsWith('.');
  const needsNode = specifier.startsWith('node:') || (isRelative && target.startsWith('node/'));
  if (needsNode && !MAY_USE_NODE.includes(layer)) return `${layer} runs in browsers too`;
  const imported = isRelative ? layerOf(target) : undefined;
  if (!imported) return undefined;
  if (LAYERS.indexOf(imported) > LAYERS.indexOf(layer)) return `${imported} comes after ${layer}`;
  const isPrivate = CORE.includes(imported) && !PUBLIC.some((prefix) => target.startsWith(prefix));
  return isPrivate && ON_TOP.includes(layer) ? `${layer} is built on the public API alone` : undefined;
}

const root = new URL('../src/', import.meta.url);
const files = readdirSync(root, { recursive: true, encoding: 'utf8' }).map((path) => path.replaceAll('\\', '/'));
const problems = files
  .filter((file) => file.endsWith('.ts') && !file.endsWith('.config.ts'))
  .flatMap((file) => {
    const layer = layerOf(file);
    if (!layer) return `src/${file} is in no layer. Add one to build/layers.ts.`;
    const imports = readFileSync(new URL(file, root), 'utf8').matchAll(/(?:from |import\(?\s*)'([^']+)'/g);
    return [...imports].flatMap(([, specifier]) => {
      const reason = objection(layer, file, specifier);
      return reason ? `src/${file} imports ${specifier}, but ${reason}.` : [];
    });
  });
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;

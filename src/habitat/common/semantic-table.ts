import { ManyviewError } from '../../api/errors.js';
import { printable, quote } from './paths.js';

/** What HM3D's `.semantic.txt` says of the objects in its colour-coded mesh. */
export interface SemanticTable {
  /** Each colour's semantic id, for `FileOptions.semanticColors`. */
  colors: Record<string, number>;
  /** Each semantic id's category. */
  categories: Record<number, string>;
}

const HEADER = /^"?HM3D Semantic Annotations/i;
/** An id, a colour, a category that may be quoted and hold commas, and a region. */
const ROW = /^"?(\d{1,9})"?\s*,\s*"?#?([\da-f]{1,6})"?\s*,\s*(.*?)\s*,\s*"?-?\d+"?[\s,]*$/i;

/** Where HM3D keeps the table of a semantic mesh; `undefined` for a mesh that is not named as HM3D's are. */
export function tableBeside(meshPath: string): string | undefined {
  return /\.semantic\.(glb|gltf)$/i.test(meshPath) ? meshPath.replace(/\w+$/, 'txt') : undefined;
}

/** `undefined` for another dataset's descriptor, which holds no colours. */
export function parseSemanticTable(text: string, path: string): SemanticTable | undefined {
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  const header = lines.findIndex((line) => HEADER.test(line));
  if (header < 0 && !tableBeside(path.replace(/txt$/i, 'glb'))) return undefined;
  const fault = (index: number, expected: string): ManyviewError =>
    new ManyviewError(
      'invalid-file',
      `${printable(path)}: line ${index + 1} should be ${expected}, but is ${quote(lines[index].slice(0, 80))}.`,
    );
  if (header < 0) throw fault(0, '"HM3D Semantic Annotations"');

  const table: SemanticTable = { colors: {}, categories: {} };
  for (const [index, line] of lines.entries()) {
    if (index <= header || /^[\s,]*$/.test(line)) continue;
    const [, id, color, category] = ROW.exec(line) ?? [];
    if (id === undefined) throw fault(index, 'an id, a colour, a category and a region, as in 7,97C517,"wall",1');
    table.colors[color.toUpperCase().padStart(6, '0')] = Number(id);
    table.categories[Number(id)] = category.replaceAll('"', '');
  }
  return table;
}

import { type ColladaDocument, child, children, describe, type Element } from './document.js';

/** One attribute of a mesh's corners. */
export interface Input {
  /** The place of this attribute's index among a corner's indices. */
  offset: number;
  count: number;
  /** A component of an element; 0 where the source has fewer. */
  get(index: number, component: number): number;
}

export interface Inputs {
  /** How many indices each corner has. */
  stride: number;
  position: Input;
  normal?: Input;
  uv?: Input;
  color?: Input;
}

/** The inputs of a `<triangles>` or its like, with those of its `<vertices>`, and the UVs of one set. */
export function inputsOf(primitive: Element, uvSet: string | undefined, document: ColladaDocument): Inputs {
  const inputs = children(primitive, 'input').flatMap((input) => {
    const offset = document.natural(input, 'offset', 0);
    if (input.attributes.semantic !== 'VERTEX') return [{ input, offset }];
    // A mesh has just one <vertices>, so a wrong reference to it does no harm.
    return children(child(primitive.parent as Element, 'vertices'), 'input').map((shared) => ({
      input: shared,
      offset,
    }));
  });
  const read = (semantic: string, set?: string): Input | undefined => {
    const candidates = inputs.filter(({ input }) => input.attributes.semantic === semantic);
    const chosen = candidates.find(({ input }) => set !== undefined && input.attributes.set === set) ?? candidates[0];
    if (!chosen) return undefined;
    // Exporters list inputs for UVs and colours that they then do not write.
    if (semantic !== 'POSITION' && !sourceOf(chosen.input, document)) return undefined;
    const source = readSource(
      sourceOf(chosen.input, document) ?? document.follow(chosen.input, 'source', 'source'),
      document,
    );
    return source.count > 0 || semantic === 'POSITION' ? { ...source, offset: chosen.offset } : undefined;
  };
  const position = read('POSITION');
  if (!position) throw document.job.invalid(`${describe(primitive)} has no positions`);
  const stride = inputs.reduce((most, { offset }) => Math.max(most, offset + 1), 1);
  return { stride, position, normal: read('NORMAL'), uv: read('TEXCOORD', uvSet), color: read('COLOR') };
}

/** Looks in the input's own mesh first, since merged files repeat ids. */
function sourceOf(input: Element, document: ColladaDocument): Element | undefined {
  const { source: url } = input.attributes;
  const own = children(input.parent?.parent as Element, 'source').find(({ attributes }) => `#${attributes.id}` === url);
  return own ?? document.find(url, 'source');
}

function readSource(source: Element, document: ColladaDocument): Omit<Input, 'offset'> {
  const accessor = child(source, 'technique_common', 'accessor');
  if (!accessor) throw document.job.invalid(`${describe(source)} has no accessor`);
  const array =
    child(source, 'float_array') ??
    child(source, 'int_array') ??
    document.follow(accessor, 'source', 'float_array', 'int_array');
  const values = document.numbers(array);
  const params = children(accessor, 'param');
  const [start, stride] = [
    document.natural(accessor, 'offset', 0),
    document.natural(accessor, 'stride', params.length) || 1,
  ];
  // A parameter without a name is a gap, unless the exporter has named none.
  const named = [...params.keys()].filter((slot) => params[slot].attributes.name);
  const slots = (named.length > 1 ? named : [0, 1, 2]).filter((slot) => slot < stride);
  // The stated counts are often wrong, so the numbers that are there decide.
  const count = Math.max(Math.floor((values.length - start - 1 - (slots.at(-1) ?? 0)) / stride) + 1, 0);
  return {
    count,
    get: (index, component) => (component < slots.length ? values[start + index * stride + slots[component]] : 0),
  };
}

import { XmlElement } from '@rgrove/parse-xml';
import { quote } from '../../api/errors.js';
import { parseLenientXml } from '../../api/xml.js';
import { cached } from '../../math/cached.js';
import type { Job } from '../job.js';
import { limits } from '../limits.js';
import { List } from '../meshes/list.js';
import { Scanner } from '../meshes/scanner.js';
import type { Bytes } from '../platform.js';
import { percentDecoded } from '../source/reader.js';
import { decodeText, headOf, toUtf8 } from '../text.js';

export type Element = XmlElement;

/** The children of `parent`, all or those with one name. */
export function children(parent: Element | undefined, name?: string): Element[] {
  return (parent?.children ?? []).filter(
    (node): node is Element => node instanceof XmlElement && (name === undefined || node.name === name),
  );
}

/** Follows the first child of each name in turn. */
export function child(parent: Element | undefined, ...path: string[]): Element | undefined {
  return path.reduce((element, name) => children(element, name)[0], parent);
}

/** Names an element in messages, by the nearest id at or above it. */
export function describe(element: Element): string {
  let named: unknown = element;
  while (named instanceof XmlElement && named.attributes.id === undefined) named = named.parent;
  if (!(named instanceof XmlElement)) return `<${element.name}>`;
  return `<${element.name}> ${named === element ? '' : 'in '}${quote(named.attributes.id)}`;
}

/** A COLLADA file's XML, with its references and its lists of numbers. */
export class ColladaDocument {
  readonly root: Element;
  /** Elements by their name and id together, since exporters give one id to a material, its effect and its image. */
  private readonly byId = new Map<string, Element>();
  private readonly lists = new Map<Element, Float64Array>();

  constructor(
    bytes: Bytes,
    readonly job: Job,
  ) {
    this.root = parse(bytes, job);
    const elements = [this.root];
    for (const element of elements) {
      element.name = element.name.slice(element.name.indexOf(':') + 1);
      const { id } = element.attributes;
      if (id !== undefined) cached(this.byId, `${element.name} ${id}`, () => element);
      for (const member of children(element)) elements.push(member);
    }
  }

  /** The element of one of `names` that `url` refers to. Nothing in another document is ever fetched. */
  find(url: string | undefined, ...names: string[]): Element | undefined {
    const id = url?.trim().replace(/^#/, '') ?? '';
    return names
      .map((name) => this.byId.get(`${name} ${id}`) ?? this.byId.get(`${name} ${percentDecoded(id)}`))
      .find(Boolean);
  }

  /** Like `find`, for a reference in an attribute of `referrer` without which geometry would be lost. */
  follow(referrer: Element, attribute: string, ...names: string[]): Element {
    const url = referrer.attributes[attribute];
    const found = this.find(url, ...names);
    if (found) return found;
    const reference = `${describe(referrer)} refers to ${quote(url)}`;
    if (!/^[^#]+#/.test(url ?? '')) throw this.job.invalid(`${reference}, which is no <${names[0]}> of the file`);
    throw this.job.error('unsupported-format', `${reference}, in another document. Export it as one file.`);
  }

  numbers(element: Element | undefined): Float64Array {
    if (!element) return new Float64Array();
    return cached(this.lists, element, () => {
      const scanner = new Scanner(new TextEncoder().encode(element.text), this.job, describe(element));
      const values = new List(Float64Array, 16);
      while (scanner.more()) values.push(scanner.number());
      return values.values();
    });
  }

  /** The first `count` numbers of an element, which must be there and finite. */
  finite(element: Element, count: number): number[] {
    const values = [...this.numbers(element).subarray(0, count)];
    if (values.length === count && values.every(Number.isFinite)) return values;
    throw this.job.invalid(
      `${describe(element)} should hold ${count} finite numbers, but has ${quote(element.text.trim())}`,
    );
  }

  /** An attribute that holds a count or an offset. */
  natural(element: Element, attribute: string, absent: number): number {
    const text = element.attributes[attribute];
    const value = text === undefined ? absent : Number(text);
    if (Number.isSafeInteger(value) && value >= 0) return value;
    throw this.job.invalid(`the ${attribute} of ${describe(element)} is ${quote(text)}, not a count`);
  }
}

function parse(bytes: Bytes, job: Job): Element {
  if (bytes.length > limits.textBytes)
    throw job.tooLarge('the size in bytes of its XML', bytes.length, limits.textBytes);
  const declared = (): string =>
    /^<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(headOf(bytes, 200))?.[1] ?? 'windows-1252';
  const text = decodeText(toUtf8(bytes), declared);
  return parseLenientXml(text, (reason) => job.invalid(`the XML is malformed or truncated: ${reason}`));
}

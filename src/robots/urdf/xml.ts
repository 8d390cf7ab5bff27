import { XmlElement } from '@rgrove/parse-xml';
import { ManyviewError, quote } from '../../api/errors.js';
import { parseLenientXml } from '../../api/xml.js';

/** The root element of a URDF or a `package.xml`. */
export function parseRoot(text: string, label: string): Element {
  const refuse = (reason: string): Error =>
    new ManyviewError('invalid-file', `${label}: it is not well-formed XML. ${reason}.`);
  return new Element(parseLenientXml(text, refuse), label, '');
}

/** An XML element whose attributes are checked as they are read. An error says which link or joint it lies in. */
export class Element {
  constructor(
    private readonly xml: XmlElement,
    readonly label: string,
    /** The nearest named element above, as in `link "hand"`. */
    private readonly owner: string,
  ) {}

  get tag(): string {
    return this.xml.name;
  }

  get text(): string {
    return this.xml.text.trim();
  }

  children(tag?: string): Element[] {
    const { name } = this.xml.attributes;
    const owner =
      /^(link|joint|material)$/.test(this.tag) && name && !this.owner ? `${this.tag} ${quote(name)}` : this.owner;
    return this.xml.children
      .filter((child): child is XmlElement => child instanceof XmlElement && (tag === undefined || child.name === tag))
      .map((child) => new Element(child, this.label, owner));
  }

  child(tag: string): Element | undefined {
    return this.children(tag)[0];
  }

  optional(attribute: string): string | undefined {
    const value = this.xml.attributes[attribute];
    if (value !== undefined && /\$[{(]/.test(value)) throw this.xacroError(quote(value));
    return value;
  }

  required(attribute: string): string {
    const value = this.optional(attribute);
    if (value) return value;
    throw this.error(`has no ${attribute}`);
  }

  /** @param counts How many numbers the attribute may have. Without `fallback`, the attribute is required. */
  numbers(attribute: string, counts: number[], fallback?: number[]): number[] {
    if (fallback && !this.optional(attribute)?.trim()) return fallback;
    const text = this.required(attribute);
    const values = text
      .trim()
      .split(/\s+/)
      .map((word) => (word ? Number(word) : Number.NaN));
    if (counts.includes(values.length) && values.every((value) => Number.isFinite(Math.fround(value)))) return values;
    throw this.error(
      `has ${attribute}=${quote(text)}, which is not ${counts[0] === 1 ? 'a number' : `${counts[0]} numbers`}`,
    );
  }

  number(attribute: string, fallback?: number): number {
    return this.numbers(attribute, [1], fallback === undefined ? undefined : [fallback])[0];
  }

  error(text: string): ManyviewError {
    const { name } = this.xml.attributes;
    const subject = name ? `${this.tag} ${quote(name)}` : `a <${this.tag}>`;
    return new ManyviewError('invalid-file', `${this.label}: ${subject}${this.owner && ` of ${this.owner}`} ${text}.`);
  }

  xacroError(evidence: string): ManyviewError {
    const remedy =
      'Expand it with "xacro robot.urdf.xacro > robot.urdf" (from ROS, or "pip install xacro"), and load that.';
    return new ManyviewError(
      'unsupported-format',
      `${this.label}: it is a xacro file, as it has ${evidence}. ${remedy}`,
    );
  }
}

/** The XML parser of COLLADA and URDF files. Only their readers import it, so other programs never download it. */
import { parseXml, type XmlElement, XmlError } from '@rgrove/parse-xml';

const COMMENT_OR_DECLARATION = /<!--[\s\S]*?(?:-->|$)|<\?[\s\S]*?(?:\?>|$)/g;
const CDATA = /<!\[CDATA\[[\s\S]*?(?:\]\]>|$)/g;
const BARE_AMPERSAND = /&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/g;
const CONTROL_CHARACTER = /[^\t\n\r -\ufffd]/g;
const FLAW = new RegExp([CDATA, COMMENT_OR_DECLARATION, BARE_AMPERSAND].map(({ source }) => source).join('|'), 'g');

/** The name of an XML text's root element, or `undefined` for a text that is not XML. */
export function rootName(text: string): string | undefined {
  if (!/^\s*</.test(text)) return undefined;
  return /<([^\s!/>]+)/.exec(text.replace(COMMENT_OR_DECLARATION, ''))?.[1];
}

/**
 * Parses XML with the flaws that real files have: `--` in comments, a licence before the declaration, bare ampersands,
 * control characters in names, and stray text after the root. It reads no DTD, so it expands no entities and fetches nothing.
 */
export function parseLenientXml(text: string, refuse: (reason: string) => Error): XmlElement {
  const source = throughRoot(text.replace(CONTROL_CHARACTER, ' ').replace(FLAW, mend));
  try {
    return parseXml(source).root as XmlElement;
  } catch (error) {
    throw refuse(error instanceof XmlError ? error.message.split('\n')[0].slice(0, 200) : 'It nests too deeply');
  }
}

/** Comments and declarations are blanked and not removed, so that errors name the right line. */
function mend(match: string): string {
  if (match === '&') return '&amp;';
  return match.startsWith('<![') ? match : match.replace(/[^\r\n]/g, ' ');
}

/** Cuts a text without comments after its root's end tag. */
function throughRoot(text: string): string {
  const root = rootName(text);
  let depth = 0;
  for (const { 0: tag, 1: name, index } of text.matchAll(/<\/?([^\s<>/]+)(?:[\s/][^<>]*)?>/g)) {
    if (name !== root) continue;
    depth += tag.startsWith('</') ? -1 : tag.endsWith('/>') ? 0 : 1;
    if (depth === 0) return text.slice(0, index + tag.length);
  }
  return text;
}

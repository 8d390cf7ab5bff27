import type { Bytes, EncodedImage } from '../platform.js';
import { ascii, startsWith, viewOf } from '../text.js';

type Header = Omit<EncodedImage, 'bytes'>;

/** Reads a picture's size without decoding it. Gives `undefined` for other formats, and throws for a broken header. */
export function readImageHeader(bytes: Bytes): EncodedImage | undefined {
  const magic = ascii(bytes, 0, 32);
  let read: ((bytes: Bytes, view: DataView) => Header) | undefined;
  if (bytes[0] === 0x89 && magic.startsWith('PNG', 1)) read = readPng;
  else if (startsWith(bytes, 0xff, 0xd8)) read = readJpeg;
  else if (/^RIFF.{4}WEBP/s.test(magic)) read = readWebp;
  else if (/^.{4}ftyp.*avi[fs]/s.test(magic)) read = readAvif;
  if (!read) return undefined;
  if (bytes.length < 30) throw new Error('it ends inside its header');
  const header = read(bytes, viewOf(bytes));
  if (!(header.width > 0 && header.height > 0)) throw new Error('it states no size');
  return { bytes, ...header };
}

function readPng(bytes: Bytes, view: DataView): Header {
  const exif: Header['exif'] = [];
  for (let start = 8; start + 12 <= bytes.length; ) {
    const end = start + 12 + view.getUint32(start);
    const type = ascii(bytes, start + 4, start + 8);
    if (type === 'IEND') break;
    if (type === 'eXIf') exif.push([start, end]);
    start = end;
  }
  return { mimeType: 'image/png', width: view.getUint32(16), height: view.getUint32(20), exif };
}

function readJpeg(bytes: Bytes, view: DataView): Header {
  const [START_OF_SCAN, APP1] = [0xda, 0xe1];
  const header: Header = { mimeType: 'image/jpeg', width: 0, height: 0, exif: [] };
  for (let start = 2; start + 9 <= bytes.length; ) {
    const marker = bytes[start + 1];
    // Decoders pass over padding and stray bytes between segments.
    if (bytes[start] !== 0xff || marker === 0xff || marker === 0) {
      start++;
      continue;
    }
    if (marker === START_OF_SCAN) break;
    const end = start + 2 + view.getUint16(start + 2);
    if (marker === APP1) header.exif.push([start, end]);
    // Of the markers from 0xc0 to 0xcf, all but three start a frame.
    if (marker >> 4 === 0xc && marker !== 0xc4 && marker !== 0xc8 && marker !== 0xcc && header.width === 0) {
      header.height = view.getUint16(start + 5);
      header.width = view.getUint16(start + 7);
    }
    start = end;
  }
  return header;
}

function readWebp(bytes: Bytes, view: DataView): Header {
  const sized = (width: number, height: number): Header => ({ mimeType: 'image/webp', width, height, exif: [] });
  const kind = ascii(bytes, 12, 16);
  if (kind === 'VP8X') return sized((view.getUint32(23, true) >>> 8) + 1, (view.getUint32(26, true) >>> 8) + 1);
  if (kind !== 'VP8L') return sized(view.getUint16(26, true) & 0x3fff, view.getUint16(28, true) & 0x3fff);
  const bits = view.getUint32(21, true);
  return sized((bits & 0x3fff) + 1, ((bits >> 14) & 0x3fff) + 1);
}

/** Each picture in the file, thumbnails and tiles too, has its size in an `ispe` box. The largest is the whole. */
function readAvif(bytes: Bytes, view: DataView): Header {
  const header: Header = { mimeType: 'image/avif', width: 0, height: 0, exif: [] };
  for (const { index } of ascii(bytes, 0, Math.min(bytes.length - 12, 8192)).matchAll(/ispe/g)) {
    header.width = Math.max(header.width, view.getUint32(index + 8));
    header.height = Math.max(header.height, view.getUint32(index + 12));
  }
  return header;
}

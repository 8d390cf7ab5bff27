import { quote } from '../../api/errors.js';
import type { Job } from '../job.js';
import { ascii, decodeText } from '../text.js';

const [LF, CR, SPACE, PLUS, COMMA, MINUS, DOT, ZERO, BACKSLASH] = [...'\n\r +,-.0\\'].map((c) => c.charCodeAt(0));
const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => 10 ** power);
const powerOfTen = (power: number): number => POWERS_OF_TEN[power] ?? 10 ** power;

/** Reads words and numbers straight from bytes, since a large scan does not fit in a string. */
export class Scanner {
  offset = 0;
  private readonly bytes: Uint8Array;
  private readonly job: Job;
  private readonly place: string | undefined;

  /** @param place Names the text in messages, in place of a line number, where it is only a piece of a file. */
  constructor(bytes: Uint8Array, job: Job, place?: string) {
    this.place = place;
    this.bytes = bytes;
    this.job = job;
  }

  get ended(): boolean {
    return this.offset >= this.bytes.length;
  }

  /** Skips white space, and tells whether anything follows. */
  more(): boolean {
    while (this.bytes[this.offset] <= SPACE) this.offset++;
    return !this.ended;
  }

  /** Like `more`, but within the line, which a backslash continues and a `#` ends. */
  moreOnLine(): boolean {
    for (const bytes = this.bytes; this.offset < bytes.length; this.offset++) {
      const byte = bytes[this.offset];
      const next = bytes[this.offset + 1];
      if (byte === BACKSLASH && (next === LF || next === CR))
        this.offset += next === CR && bytes[this.offset + 2] === LF ? 2 : 1;
      else if (byte === LF || byte === CR || byte === 0x23) return false;
      else if (byte > SPACE) return true;
    }
    return false;
  }

  /** Moves to the end of the line. */
  skipLine(): void {
    const bytes = this.bytes;
    while (this.offset < bytes.length && bytes[this.offset] !== LF && bytes[this.offset] !== CR) this.offset++;
  }

  /** The rest of the line as it is written: names may hold spaces and `#`. */
  restOfLine(): string {
    const start = this.offset;
    this.skipLine();
    return decodeText(this.bytes.subarray(start, this.offset)).trim();
  }

  /** Consumes `character` if it comes next. */
  take(character: string): boolean {
    const found = this.bytes[this.offset] === character.charCodeAt(0);
    if (found) this.offset++;
    return found;
  }

  /** The next word, in lower case and cut to a length that no keyword exceeds. It is empty at the end of the file. */
  word(): string {
    this.more();
    let word = '';
    for (; this.bytes[this.offset] > SPACE; this.offset++) {
      // A no-break space, from a web page or a word processor, would else turn a keyword into an unknown one.
      if (this.bytes[this.offset] === 0xc2 && this.bytes[this.offset + 1] === 0xa0) {
        this.offset += 2;
        break;
      }
      if (word.length < 40) word += String.fromCharCode(this.bytes[this.offset]);
    }
    return word.toLowerCase();
  }

  /** Reads a number. It takes a decimal comma too, which some CAD tools write, and any spelling of "not finite" as NaN. */
  number(): number {
    this.more();
    const bytes = this.bytes;
    const start = this.offset;
    let at = bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
    const digitsStart = at;
    let digits = 0;
    let exponent = 0;
    for (; isDigit(bytes[at]); at++) digits = digits * 10 + bytes[at] - ZERO;
    if (
      (bytes[at] === DOT && (at > digitsStart || isDigit(bytes[at + 1]))) ||
      (bytes[at] === COMMA && isDigit(bytes[at + 1]))
    ) {
      for (at++; isDigit(bytes[at]); at++, exponent--) digits = digits * 10 + bytes[at] - ZERO;
    }
    let valid = at > digitsStart;
    if (valid && (bytes[at] | 0x20) === 0x65) {
      const sign = bytes[++at] === MINUS ? -1 : 1;
      if (bytes[at] === MINUS || bytes[at] === PLUS) at++;
      valid = isDigit(bytes[at]);
      let power = 0;
      for (; isDigit(bytes[at]); at++) power = power * 10 + bytes[at] - ZERO;
      exponent += sign * power;
    }
    if (valid && !(bytes[at] > SPACE)) {
      this.offset = at;
      const size = exponent < 0 ? digits / powerOfTen(-exponent) : digits * powerOfTen(exponent);
      return bytes[start] === MINUS ? -size : size;
    }
    if (/^[-+]?(nan|inf|1\.#)/.test(this.word())) return Number.NaN;
    this.offset = start;
    throw this.unexpected('a number');
  }

  /** An integer that need not be followed by white space; `undefined` if none comes next. */
  integer(): number | undefined {
    const bytes = this.bytes;
    const negative = bytes[this.offset] === MINUS;
    let at = negative ? this.offset + 1 : this.offset;
    if (!isDigit(bytes[at])) return undefined;
    let value = 0;
    for (; isDigit(bytes[at]); at++) value = value * 10 + bytes[at] - ZERO;
    this.offset = at;
    return negative ? -value : value;
  }

  unexpected(wanted: string): Error {
    if (this.ended) return this.job.invalid(`it is truncated: it ends where ${wanted} should be`);
    const [found] = ascii(this.bytes, this.offset, this.offset + 40).split(/\s/);
    return this.invalid(`expected ${wanted}, found ${found ? quote(found) : 'the end of the line'}`);
  }

  /** An error that names the current line. */
  invalid(text: string): Error {
    if (this.place) return this.job.invalid(`${this.place}: ${text}`);
    const bytes = this.bytes;
    let line = 1;
    for (let i = 0; i < this.offset; i++) if (bytes[i] === LF || (bytes[i] === CR && bytes[i + 1] !== LF)) line++;
    return this.job.invalid(`line ${line}: ${text}`);
  }
}

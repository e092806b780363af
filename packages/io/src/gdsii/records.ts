import { badFile } from '../bad-file.js';
import { hasMagic, readView, requireBytes, type ByteSource } from '../bytes/byte-source.js';

/** The record types that bear on geometry. All others are skipped. */
export const Type = {
  LIBNAME: 0x02,
  UNITS: 0x03,
  ENDLIB: 0x04,
  BGNSTR: 0x05,
  STRNAME: 0x06,
  ENDSTR: 0x07,
  BOUNDARY: 0x08,
  PATH: 0x09,
  SREF: 0x0a,
  AREF: 0x0b,
  TEXT: 0x0c,
  LAYER: 0x0d,
  DATATYPE: 0x0e,
  WIDTH: 0x0f,
  XY: 0x10,
  ENDEL: 0x11,
  SNAME: 0x12,
  COLROW: 0x13,
  NODE: 0x15,
  STRANS: 0x1a,
  MAG: 0x1b,
  ANGLE: 0x1c,
  PATHTYPE: 0x21,
  BOX: 0x2d,
  BOXTYPE: 0x2e,
  BGNEXTN: 0x30,
  ENDEXTN: 0x31,
} as const;

/** Whether a file starts with the HEADER record of a GDSII stream. */
export function isGdsii(source: ByteSource): boolean {
  return hasMagic(source, '\x00\x06\x00\x02');
}

export function nameOf(type: number): string {
  return Object.entries(Type).find(([, code]) => code === type)?.[0] ?? `type ${type}`;
}

/** Steps through the records: two bytes of length, one of type, one of data type, and big-endian data. */
export class Records {
  type = -1;
  readonly #source: ByteSource;
  readonly #view: DataView;
  #start = 0;
  #end = 0;

  constructor(source: ByteSource) {
    if (!isGdsii(source)) throw badFile(`this is not a GDSII file: ${guessFormat(source)}`);
    this.#source = source;
    this.#view = readView(source, 0, source.size, 'its records');
  }

  /** Moves to the next record and gives its type. */
  next(): number {
    this.#start = this.#end;
    requireBytes(this.#source, this.#start + 4, 'the records up to ENDLIB');
    const length = this.#view.getUint16(this.#start);
    this.type = this.#view.getUint8(this.#start + 2);
    if (length < 4 || length % 2) throw this.damaged(`a record has the length ${length}`);
    this.#end = this.#start + length;
    requireBytes(this.#source, this.#end, 'the last record that it starts');
    return this.type;
  }

  damaged(what: string): Error {
    return badFile(`the file is damaged at byte ${this.#start}: ${what}; export it again`);
  }

  /** Layers and counts are signed in the standard, but writers use all sixteen bits. */
  uint16(index: number = 0): number {
    return this.#view.getUint16(this.#at(index, 2));
  }

  int32(): number {
    return this.#view.getInt32(this.#at(0, 4));
  }

  /** A sign, a power of 16 in excess 64, and a fraction of 56 bits. */
  real(index: number = 0): number {
    const at = this.#at(index, 8);
    const high = this.#view.getUint32(at);
    const fraction = ((high & 0xffffff) * 2 ** 32 + this.#view.getUint32(at + 4)) / 2 ** 56;
    return (high >>> 31 ? -fraction : fraction) * 16 ** (((high >>> 24) & 0x7f) - 64);
  }

  text(): string {
    const bytes = new Uint8Array(
      this.#view.buffer,
      this.#view.byteOffset + this.#start + 4,
      this.#end - this.#start - 4,
    );
    const name = bytes.slice(0, bytes.includes(0) ? bytes.indexOf(0) : undefined);
    try {
      return new TextDecoder('utf-8', { fatal: true }).decode(name);
    } catch {
      // Replacement characters could give two cells one name.
      return new TextDecoder('latin1').decode(name);
    }
  }

  appendPoints(points: number[]): void {
    if ((this.#end - this.#start) % 8 !== 4) throw this.damaged('an XY record holds part of a point');
    for (let at = this.#start + 4; at < this.#end; at += 4) points.push(this.#view.getInt32(at));
  }

  #at(index: number, size: number): number {
    const at = this.#start + 4 + index * size;
    if (at + size > this.#end) throw this.damaged(`a ${nameOf(this.type)} record is too short`);
    return at;
  }
}

function guessFormat(source: ByteSource): string {
  if (source.size === 0) return 'it is empty';
  if (source.size < 4) return 'it is truncated before the end of its first record';
  if (hasMagic(source, '%SEMI-OASIS')) return 'it is OASIS, so save it as GDSII in a layout editor';
  return hasMagic(source, '\x1f\x8b')
    ? 'it is compressed, so gunzip it first'
    : 'it does not start with a HEADER record';
}

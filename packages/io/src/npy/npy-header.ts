import { formatShape, quote, sizeOf } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import { hasMagic, readView, requireBytes, type ByteSource } from '../bytes/byte-source.js';
import { bytesPerSample, sampleTypeOf, type SampleType } from '../bytes/sample-type.js';

export const NPY_MAGIC = '\x93NUMPY';

/** The header of an array of numbers is some tens of bytes. */
const LONGEST_HEADER = 65535;

export interface NpyHeader {
  shape: number[];
  /** Of each part, for a complex array. */
  type: SampleType;
  isComplex: boolean;
  littleEndian: boolean;
  fortranOrder: boolean;
  dataOffset: number;
}

/** Reads the header, and checks that the file holds all the data that it promises. */
export function readNpyHeader(source: ByteSource): NpyHeader {
  if (!hasMagic(source, NPY_MAGIC)) throw badFile('the file is not NPY; write one with numpy.save');
  const start = readView(source, 0, 12, 'its header');
  const version = start.getUint8(6);
  if (version < 1 || version > 3) throw badFile(`the file is NPY version ${version}; versions 1 to 3 can be read`);
  const [textOffset, length] = version === 1 ? [10, start.getUint16(8, true)] : [12, start.getUint32(8, true)];
  if (length > LONGEST_HEADER) throw badFile(`the NPY header is damaged: it claims ${length} bytes`);
  const text = new TextDecoder().decode(readView(source, textOffset, length, 'its header'));

  const header = { ...parseType(text), ...parseLayout(text), dataOffset: textOffset + length };
  const bytes = sizeOf(header.shape) * bytesPerSample(header.type) * (header.isComplex ? 2 : 1);
  requireBytes(source, header.dataOffset + bytes, `an array of shape ${formatShape(header.shape)}`);
  return header;
}

function parseType(text: string): Pick<NpyHeader, 'type' | 'isComplex' | 'littleEndian'> {
  const description = /['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)/.exec(text);
  if (!description) throw badFile('the NPY header is damaged: it gives no type');
  const [, order, letter, bytes] = /^([<>|=]?)([biufc])(\d+)$/.exec(description[1] ?? '') ?? [];
  const kind = ({ b: 'uint', u: 'uint', i: 'int', f: 'float', c: 'float' } as const)[letter];
  const type = sampleTypeOf(kind, Number(bytes) * (letter === 'c' ? 4 : 8));
  if (!type) {
    const held = description[1] === undefined ? 'records' : `the type ${quote(description[1])}`;
    throw badFile(`the NPY file holds ${held}; save an array of integers, floats or complex numbers`);
  }
  return { type, isComplex: letter === 'c', littleEndian: order !== '>' };
}

function parseLayout(text: string): Pick<NpyHeader, 'shape' | 'fortranOrder'> {
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  // Python 2 wrote its long integers with an L.
  const lengths = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(text)?.[1].replaceAll('L', '');
  const shape = lengths?.split(',').flatMap((length) => (length.trim() ? [Number(length)] : []));
  if (!order || !shape?.every(Number.isSafeInteger) || shape.length > 64) {
    throw badFile('the NPY header is damaged: it gives no valid shape and order');
  }
  return { shape, fortranOrder: order[1] === 'True' };
}

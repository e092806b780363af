import { OffgridError } from '@offgrid/core-wasm';
import { invalidArgument, quote } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import { hasMagic, readByteSource } from '../bytes/byte-source.js';

/** Engines hold no longer string. */
const LARGEST = 5e8;
const PROBED_BYTES = 4096;

const marks = { 'utf-8': '\xef\xbb\xbf', 'utf-16le': '\xff\xfe', 'utf-16be': '\xfe\xff' };
const foreignFiles = {
  'PK\x03\x04': 'a spreadsheet or a zip archive; save the table as CSV',
  '\xd0\xcf\x11\xe0': 'a spreadsheet; save the table as CSV',
  '\x1f\x8b': 'compressed; unpack it with gunzip',
  'SIMPLE  =': 'a FITS file; export the table as CSV',
};

/** A file's text. Without a mark or a named encoding, it is UTF-16 or UTF-8 if it can be, and else Windows-1252. */
export function decodeText(file: unknown, encoding?: string): string {
  if (typeof file === 'string') return file;
  const source = readByteSource(file, 'file');
  if (source.size > LARGEST) throw new OffgridError('too-large', 'a table holds at most 500 MB; split the file');
  for (const [magic, kind] of Object.entries(foreignFiles)) {
    if (hasMagic(source, magic)) throw badFile(`this is not a text table but ${kind}`);
  }
  const bytes = source.read(0, source.size);
  const marked = Object.entries(marks).find(([, mark]) => hasMagic(source, mark))?.[0];
  const known = marked ?? encoding ?? unmarkedUtf16(bytes);
  const text = known === undefined ? decodeBytewise(bytes) : decoderFor(known).decode(bytes);
  const probe = text.slice(0, PROBED_BYTES);
  if (probe.split('\0').length - 1 > probe.length / 400) {
    throw badFile('this is not a text table: it holds binary data; save the table as CSV in UTF-8');
  }
  return text;
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding);
  } catch {
    throw invalidArgument(`encoding is ${quote(encoding)}; use a name such as utf-8, windows-1251 or shift_jis`);
  }
}

/** Digits and separators in UTF-16 have a zero in every other byte. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const probe = bytes.subarray(0, PROBED_BYTES);
  const [even, odd] = [0, 1].map((parity) => probe.filter((byte, at) => byte === 0 && at % 2 === parity).length);
  if (Math.max(even, odd) <= probe.length / 4 || Math.min(even, odd) > probe.length / 16) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Numbers are spelt alike in every code page, so the wrong one can only misspell a name. */
function decodeBytewise(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Streaming keeps some releases of Node from taking this code page for Latin-1.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

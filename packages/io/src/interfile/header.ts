import { quote } from '@offgrid/core-wasm/internal';
import { badFile } from '../bad-file.js';
import type { ByteSource } from '../bytes/byte-source.js';
import { sampleTypeOf } from '../bytes/sample-type.js';
import type { FrameLayout } from '../emission-study.js';

const LONGEST_HEADER = 2 ** 20;
const BLOCK_BYTES = 2048;
const kinds = { 'unsigned integer': 'uint', 'signed integer': 'int', float: 'float' } as const;

function textOf(source: ByteSource, length: number): string {
  return new TextDecoder().decode(source.read(0, Math.min(source.size, length)));
}

export function isInterfile(source: ByteSource): boolean {
  return /^(\s*;.*[\r\n])*\s*!?\s*interfile\s*:=/i.test(textOf(source, 512));
}

/** Case, spaces, underscores and the mark of a required key mean nothing in a key. */
function normalise(key: string): string {
  return key
    .toLowerCase()
    .replace(/[\s_!]/g, '')
    .replaceAll('center', 'centre');
}

/** The `key := value` lines of an Interfile 3.3 header. A key that comes again belongs to the next head. */
export class InterfileHeader {
  readonly #source: ByteSource;
  readonly #values = new Map<string, string[]>();

  constructor(source: ByteSource) {
    if (!isInterfile(source)) throw badFile('the file is not an Interfile header, which starts with "!INTERFILE :="');
    this.#source = source;
    for (const line of textOf(source, LONGEST_HEADER).split(/[\r\n]+/)) {
      const [key, value = ''] = line.split(';')[0].split(':=');
      const name = normalise(key);
      if (name === 'endofinterfile') break;
      if (value.trim() === '') continue;
      const values = this.#values.get(name) ?? [];
      values.push(value.trim());
      this.#values.set(name, values);
    }
  }

  all(key: string): readonly string[] {
    return this.#values.get(normalise(key)) ?? [];
  }

  /** A head with no value of its own has that of the one before. */
  text(key: string, head: number = 0): string | undefined {
    return this.all(key)[head] ?? this.all(key).at(-1);
  }

  number(key: string, head: number = 0): number | undefined {
    const text = this.text(key, head);
    if (text === undefined) return undefined;
    if (Number.isFinite(Number(text))) return Number(text);
    throw badFile(`"${key}" is ${quote(text)} in the header, but must be a number`);
  }

  /** Without a fallback, the key must be there. */
  count(key: string, fallback?: number): number {
    const value = this.number(key) ?? fallback;
    if (value === undefined) throw badFile(`the header has no "${key}"; add it`);
    if (Number.isInteger(value) && value > 0) return value;
    throw badFile(`"${key}" is ${value} in the header, but must be a whole number above 0`);
  }

  /** In millimetres, along axis 1, 2 or 3. */
  spacing(axis: number): number | undefined {
    return this.number(`scaling factor (mm/pixel) [${axis}]`);
  }

  /** Whether it describes slices, and not views. */
  get isImage(): boolean {
    const status = this.text('process status');
    return status ? !/acquired/i.test(status) : this.text('number of projections') === undefined;
  }

  frames(): FrameLayout {
    for (const key of ['data compression', 'data encode']) {
      const value = this.text(key) ?? 'none';
      if (!/^none$/i.test(value)) throw badFile(`"${key}" is ${quote(value)}; save the study with plain data`);
    }
    const format = (this.text('number format') ?? 'unsigned integer').toLowerCase();
    const bytes = this.count(
      'number of bytes per pixel',
      /float/.test(format) ? (/long/.test(format) ? 8 : 4) : undefined,
    );
    const type = sampleTypeOf(kinds[format.replace(/^(short|long) /, '') as keyof typeof kinds], 8 * bytes);
    if (!type) throw badFile(`numbers of the format ${quote(format)} in ${bytes} bytes cannot be read`);
    const stated = this.number('data offset in bytes') ?? this.number('data offset in bytes [1]');
    const offset = stated ?? BLOCK_BYTES * (this.number('data starting block') ?? 0);
    if (!Number.isInteger(offset) || offset < 0) throw badFile(`the header puts the data at byte ${offset}`);
    return {
      rows: this.count('matrix size [2]'),
      columns: this.count('matrix size [1]'),
      type,
      offset,
      source: this.#dataFile(offset),
      littleEndian: /little/i.test(this.text('imagedata byte order') ?? ''),
    };
  }

  #dataFile(offset: number): ByteSource {
    const name = this.text('name of data file');
    if (name === undefined && offset > 0) return this.#source;
    if (name === undefined) throw badFile('the header has no "name of data file"; add it');
    // A header often keeps the folder of the machine that wrote it.
    const found = this.#source.linked?.(name) ?? this.#source.linked?.(name.replace(/^.*[\\/]/, ''));
    if (found) return found;
    const wayOut = this.#source.linked ? 'put it beside the header' : 'give the header as { size, read, linked }';
    throw badFile(`the header's data file ${quote(name)} is missing; ${wayOut}`);
  }
}

// A small writer of DICOM NM studies, for the tests of the reader and of the command.
import { deflateSync } from 'fflate';

type Value = string | number[] | Item[];
type Item = [tag: number, representation: string, value: Value | undefined][];

export const syntaxes = {
  implicit: '1.2.840.10008.1.2',
  explicit: '1.2.840.10008.1.2.1',
  deflated: '1.2.840.10008.1.2.1.99',
  bigEndian: '1.2.840.10008.1.2.2',
};

function encode(item: Item, syntax: string): Buffer {
  const ordered = (bytes: Buffer, swap: 'swap16' | 'swap32') => (syntax === syntaxes.bigEndian ? bytes[swap]() : bytes);
  const shorts = (...values: number[]) => ordered(Buffer.from(Uint16Array.from(values).buffer), 'swap16');
  const long = (value: number) => ordered(Buffer.from(Uint32Array.of(value).buffer), 'swap32');
  const bodyOf = (representation: string, value: Value) => {
    if (typeof value === 'string')
      return Buffer.from(value + (value.length % 2 ? (representation === 'UI' ? '\0' : ' ') : ''));
    if (representation !== 'SQ') return ordered(Buffer.from(Uint16Array.from(value as number[]).buffer), 'swap16');
    const items = (value as Item[]).map((inner) => encode(inner, syntax));
    return Buffer.concat(items.flatMap((bytes) => [shorts(0xfffe, 0xe000), long(bytes.length), bytes]));
  };
  const parts = item.flatMap(([tag, representation, value]) => {
    if (value === undefined) return [];
    const body = bodyOf(representation, value);
    const length = /SQ|OW/.test(representation) ? [shorts(0), long(body.length)] : [shorts(body.length)];
    const middle = syntax === syntaxes.implicit ? [long(body.length)] : [Buffer.from(representation), ...length];
    return [shorts(tag >>> 16, tag & 0xffff), ...middle, body];
  });
  return Buffer.concat(parts);
}

export interface NmStudy {
  rows: number;
  columns: number;
  /** Of each head. */
  views: number;
  step: number;
  direction: string;
  /** One for each head. */
  starts: number[];
  windows?: number;
  syntax?: string;
  type?: string;
  count(window: number, head: number, view: number, row: number, column: number): number;
}

export function writeNm(study: NmStudy): Uint8Array {
  const { rows, columns, views, step, starts, windows = 1, syntax = syntaxes.explicit } = study;
  const frames = Array.from({ length: windows * starts.length * views }, (_, i) => [
    Math.floor(i / views / starts.length),
    Math.floor(i / views) % starts.length,
    i % views,
  ]);
  const vector = (axis: number) => frames.map((frame) => frame[axis] + 1);
  const pixels = frames.flatMap(([window, head, view]) =>
    Array.from({ length: rows * columns }, (_, i) =>
      study.count(window, head, view, Math.floor(i / columns), i % columns),
    ),
  );
  const rotation: Item = [
    [0x00181140, 'CS', study.direction],
    [0x00181143, 'DS', `${step * views}`],
    [0x00181144, 'DS', `${step}`],
    [0x00540053, 'US', [views]],
    [0x00540200, 'DS', `${starts[0]}`],
  ];
  const body = encode(
    [
      [0x00080008, 'CS', `ORIGINAL\\PRIMARY\\${study.type ?? 'TOMO'}\\EMISSION`],
      [0x00080060, 'CS', 'NM'],
      [0x00280008, 'IS', `${frames.length}`],
      [0x00280010, 'US', [rows]],
      [0x00280011, 'US', [columns]],
      [0x00280030, 'DS', '5.0\\4.0'],
      [0x00280100, 'US', [16]],
      [0x00280103, 'US', [0]],
      [0x00540010, 'US', vector(0)],
      [0x00540020, 'US', vector(1)],
      [0x00540022, 'SQ', starts.map((start): Item => [[0x00540200, 'DS', `${start}`]])],
      [0x00540052, 'SQ', [rotation]],
      [0x00540090, 'US', vector(2)],
      [0x7fe00010, 'OW', pixels],
    ],
    syntax,
  );
  const meta = encode([[0x00020010, 'UI', syntax]], syntaxes.explicit);
  return Buffer.concat([
    Buffer.alloc(128),
    Buffer.from('DICM'),
    meta,
    syntax === syntaxes.deflated ? deflateSync(body) : body,
  ]);
}

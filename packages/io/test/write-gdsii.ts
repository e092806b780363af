// Writes small GDSII files for tests. Coordinates are nanometres.

type Bytes = number[];

export const record = (type: number, kind: number, data: Bytes = []) => [
  (data.length + 4) >> 8,
  (data.length + 4) & 255,
  type,
  kind,
  ...data,
];
const shorts = (type: number, ...values: number[]) =>
  record(
    type,
    2,
    values.flatMap((v) => [(v >> 8) & 255, v & 255]),
  );
const longs = (type: number, values: number[]) =>
  record(
    type,
    3,
    values.flatMap((v) => [24, 16, 8, 0].map((shift) => (v >> shift) & 255)),
  );
const reals = (type: number, ...values: number[]) => record(type, 5, values.flatMap(excess64));

function text(type: number, value: string) {
  const bytes = [...new TextEncoder().encode(value)];
  return record(type, 6, bytes.length % 2 ? [...bytes, 0] : bytes);
}

function excess64(value: number) {
  if (value === 0) return new Array<number>(8).fill(0);
  const exponent = Math.floor(Math.log2(Math.abs(value)) / 4) + 1;
  const fraction = BigInt(Math.round(Math.abs(value) * 16 ** (14 - exponent)));
  return [
    (value < 0 ? 128 : 0) + 64 + exponent,
    ...[48n, 40n, 32n, 24n, 16n, 8n, 0n].map((shift) => Number((fraction >> shift) & 255n)),
  ];
}

const element = (type: number, ...parts: Bytes[]) => [record(type, 0), ...parts, record(0x11, 0)].flat();
const dates = new Array<number>(12).fill(1);

/** With `split`, the points go in records of that many. */
export function boundary(points: number[], [layer, datatype] = [1, 0], split = 8000) {
  const closed = [...points, points[0], points[1]];
  const parts = Array.from({ length: Math.ceil(closed.length / (2 * split)) }, (_, i) =>
    closed.slice(2 * split * i, 2 * split * (i + 1)),
  );
  return element(0x08, shorts(0x0d, layer), shorts(0x0e, datatype), ...parts.map((part) => longs(0x10, part)));
}

export const rectangle = (x0: number, y0: number, x1: number, y1: number, layer?: [number, number]) =>
  boundary([x0, y0, x1, y0, x1, y1, x0, y1], layer);

export const box = (x0: number, y0: number, x1: number, y1: number, boxtype = 0) =>
  element(0x2d, shorts(0x0d, 1), shorts(0x2e, boxtype), longs(0x10, [x0, y0, x1, y0, x1, y1, x0, y1, x0, y0]));

export const label = (value: string) =>
  element(
    0x0c,
    shorts(0x0d, 1),
    shorts(0x16, 0),
    shorts(0x21, 7),
    longs(0x10, [0, 0]),
    text(0x19, value),
    shorts(0x2b, 1),
    text(0x2c, 'a property'),
  );

export const path = (points: number[], width: number, ends = 0, extensions: number[] = []) =>
  element(
    0x09,
    shorts(0x0d, 1),
    shorts(0x0e, 0),
    shorts(0x21, ends),
    longs(0x0f, [width]),
    ...extensions.map((value, i) => longs(0x30 + i, [value])),
    longs(0x10, points),
  );

export interface Turn {
  mirrored?: boolean;
  scale?: number;
  degrees?: number;
  /** The other bits of STRANS. */
  flags?: number;
}

const turn = ({ mirrored, scale = 1, degrees = 0, flags = 0 }: Turn) => [
  shorts(0x1a, (mirrored ? 0x8000 : 0) | flags),
  reals(0x1b, scale),
  reals(0x1c, degrees),
];

export const reference = (name: string, at = [0, 0], how?: Turn) =>
  element(0x0a, text(0x12, name), ...(how ? turn(how) : []), longs(0x10, at));

/** `points` are the origin, and the ends of the columns' and the rows' lattice vectors times their counts. */
export const array = (name: string, columns: number, rows: number, points: number[], how?: Turn) =>
  element(0x0b, text(0x12, name), ...(how ? turn(how) : []), shorts(0x13, columns, rows), longs(0x10, points));

export function gdsii(cells: Record<string, Bytes[]> | [string, Bytes[]][], metres = 1e-9) {
  const structures = (Array.isArray(cells) ? cells : Object.entries(cells)).flatMap(([name, elements]) => [
    shorts(0x05, ...dates),
    text(0x06, name),
    ...elements,
    record(0x07, 0),
  ]);
  return Uint8Array.from(
    [
      shorts(0x00, 600),
      shorts(0x01, ...dates),
      text(0x02, 'LIB'),
      reals(0x03, 1e-3, metres),
      ...structures,
      record(0x04, 0),
    ].flat(),
  );
}

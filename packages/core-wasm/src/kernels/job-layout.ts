import { isInModule } from '../memory/heap.js';

type Kind = 'u8' | 'u16' | 'u32' | 'i32' | 'float' | 'double' | 'pointer' | 'reals' | readonly Field[];

/** A member of a C struct. `length` is 0 unless it is an array, and `size` is that of one item. */
export type Field = readonly [name: string, offset: number, length: number, size: number, kind: Kind];

export interface JobLayout {
  readonly symbol: string;
  readonly twoPrecisions: boolean;
  /** The fields as JSON. A program calls few of the kernels, and text costs less than arrays to load. */
  readonly fields: string;
}

/** Writes a job as its C struct. `realSize` is the bytes in the kernel's `real`, against which arrays are checked. */
export function writeJob(view: DataView, at: number, fields: readonly Field[], job: unknown, realSize: number): void {
  for (const field of fields) {
    // By index, since taking the tuple apart would iterate over it on every call of a kernel.
    const name = field[0];
    const start = at + field[1];
    const length = field[2];
    const size = field[3];
    const value = (job as Record<string, unknown>)[name];
    if (length === 0) {
      writeItem(view, start, field, value, realSize);
      continue;
    }
    const items = value as ArrayLike<unknown>;
    if (items.length > length) throw new Error(`${name} has room for only ${length} items`);
    for (let i = 0; i < items.length; i++) writeItem(view, start + i * size, field, items[i], realSize);
    for (let byte = items.length * size; byte < length * size; byte++) view.setUint8(start + byte, 0);
  }
}

function writeItem(view: DataView, at: number, field: Field, value: unknown, realSize: number): void {
  const name = field[0];
  const kind = field[4];
  switch (kind) {
    case 'u32':
    case 'i32':
      return view.setUint32(at, value as number, true);
    case 'pointer':
      return view.setUint32(at, addressOf(value as Float64Array | null, name, 0), true);
    case 'reals':
      return view.setUint32(at, addressOf(value as Float64Array | null, name, realSize), true);
    case 'double':
      return view.setFloat64(at, value as number, true);
    case 'float':
      return view.setFloat32(at, value as number, true);
    case 'u16':
      return view.setUint16(at, value as number, true);
    case 'u8':
      return view.setUint8(at, value as number);
    default:
      return writeJob(view, at, kind, value, realSize);
  }
}

/** An `itemSize` of 0 takes an array of any type. */
function addressOf(array: Float64Array | null, name: string, itemSize: number): number {
  if (array === null) return 0;
  if (!isInModule(array)) throw new Error(`${name} is not in the module's memory`);
  if (itemSize && array.BYTES_PER_ELEMENT !== itemSize) throw new Error(`${name} has the wrong precision`);
  return array.byteOffset;
}

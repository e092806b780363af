import type { Precision, Reals } from '@offgrid/core-wasm/internal';

const arrayOf = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float16: Uint16Array,
  float32: Float32Array,
  float64: Float64Array,
} as const;

/** How a file stores one number. */
export type SampleType = keyof typeof arrayOf;

export function sampleTypeOf(kind: 'int' | 'uint' | 'float' | undefined, bits: number): SampleType | undefined {
  const name = `${kind}${bits}`;
  return Object.hasOwn(arrayOf, name) ? (name as SampleType) : undefined;
}

export function bytesPerSample(type: SampleType): number {
  return arrayOf[type].BYTES_PER_ELEMENT;
}

/** The precision in which a whole file is given: single only for what was stored as no more than that. */
export function precisionHolding(type: SampleType): Precision {
  return type === 'float32' || type === 'float16' ? 'single' : 'double';
}

/** Converts stored numbers into the start of `target`. */
export function decodeSamples(bytes: Uint8Array, type: SampleType, littleEndian: boolean, target: Reals): void {
  const width = bytesPerSample(type);
  const usable = littleEndian && bytes.byteOffset % width === 0 ? bytes : new Uint8Array(bytes);
  if (!littleEndian) swapBytes(usable, width);
  const samples = new arrayOf[type](usable.buffer as ArrayBuffer, usable.byteOffset, usable.length / width);
  if (samples instanceof BigInt64Array || samples instanceof BigUint64Array) {
    for (let i = 0; i < samples.length; i++) target[i] = Number(samples[i]);
  } else if (type === 'float16') {
    for (let i = 0; i < samples.length; i++) target[i] = fromHalf(samples[i]);
  } else {
    target.set(samples);
  }
}

export function swapBytes(bytes: Uint8Array, width: number): void {
  for (let start = 0; start < bytes.length; start += width) {
    for (let low = start, high = start + width - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
}

function fromHalf(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return exponent === 0 ? sign * fraction * 2 ** -24 : sign * (1024 + fraction) * 2 ** (exponent - 25);
}

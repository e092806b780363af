import { sizeOf } from '@offgrid/core-wasm/internal';

type Axes = readonly ArrayLike<number>[];

const TABLE = 1024;
const cosines = Float64Array.from({ length: TABLE }, (_, i) =>
  Math.cos((2 * Math.PI * (i - (i > TABLE / 2 ? TABLE : 0))) / TABLE),
);
const sines = Float64Array.from({ length: TABLE }, (_, i) =>
  Math.sin((2 * Math.PI * (i - (i > TABLE / 2 ? TABLE : 0))) / TABLE),
);
/** 1/2π as its leading 24 bits and the rest, and Veltkamp's factor for splitting a double in two. */
const TURNS_HIGH = Math.fround(1 / (2 * Math.PI));
const TURNS_LOW = 0.15915494309189535 - TURNS_HIGH - 9.839338337591243e-18;
const SPLIT = 2 ** 27 + 1;

/**
 * Σⱼ cⱼ exp(sign i s·xⱼ) at the chosen targets, interleaved. Each product of a source's and a target's coordinate must
 * be exact, as it is for single-precision numbers; whole turns then come off it exactly, so that the sum is right to
 * about 1e-15 however many modes there are.
 */
export function directSum(
  sources: Axes,
  values: ArrayLike<number>,
  targets: Axes,
  chosen: readonly number[],
  sign: number,
): Float64Array {
  const sums = new Float64Array(2 * chosen.length);
  const turns = new Float64Array(4096);
  chosen.forEach((target, k) => {
    for (let begin = 0; begin < sources[0].length; begin += turns.length) {
      const count = Math.min(turns.length, sources[0].length - begin);
      turns.fill(0);
      sources.forEach((axis, a) => addTurns(turns, axis, begin, count, sign * targets[a][target]));
      addTerms(sums, 2 * k, turns, values, begin, count);
    }
  });
  return sums;
}

function addTurns(turns: Float64Array, axis: ArrayLike<number>, begin: number, count: number, rate: number): void {
  for (let j = 0; j < count; j++) {
    const phase = rate * axis[begin + j];
    const high = phase * SPLIT - (phase * SPLIT - phase);
    const leading = high * TURNS_HIGH;
    turns[j] += leading - Math.floor(leading + 0.5) + ((phase - high) * TURNS_HIGH + phase * TURNS_LOW);
  }
}

function addTerms(
  sums: Float64Array,
  at: number,
  turns: Float64Array,
  values: ArrayLike<number>,
  begin: number,
  count: number,
): void {
  let re = 0;
  let im = 0;
  for (let j = 0; j < count; j++) {
    const step = Math.floor(turns[j] * TABLE + 0.5);
    const x = 2 * Math.PI * (turns[j] - step / TABLE);
    const c = 1 - x * x * (1 / 2 - (x * x) / 24);
    const s = x * (1 - x * x * (1 / 6 - (x * x) / 120));
    const cos = cosines[step & (TABLE - 1)] * c - sines[step & (TABLE - 1)] * s;
    const sin = sines[step & (TABLE - 1)] * c + cosines[step & (TABLE - 1)] * s;
    re += values[2 * (begin + j)] * cos - values[2 * (begin + j) + 1] * sin;
    im += values[2 * (begin + j)] * sin + values[2 * (begin + j) + 1] * cos;
  }
  sums[at] += re;
  sums[at + 1] += im;
}

export function modeFrequencies(modes: readonly number[]): Float32Array[] {
  return modes.map((length, axis) => {
    const stride = sizeOf(modes.slice(axis + 1));
    return new Float32Array(sizeOf(modes)).map((_, at) => (Math.floor(at / stride) % length) - Math.floor(length / 2));
  });
}

/** The complex entries at these indices. */
export function pick(data: ArrayLike<number>, chosen: readonly number[]): Float64Array {
  return Float64Array.from(chosen.flatMap((index) => [data[2 * index], data[2 * index + 1]]));
}

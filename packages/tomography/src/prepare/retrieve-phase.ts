import type { Input } from '@offgrid/core-wasm';
import {
  Scope,
  checkOptions,
  clamp,
  findRange,
  kernels,
  nextFastLength,
  precisionOf,
  readPositive,
  rowTasks,
  tabulate,
  transformLines,
  type Precision,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { frameSizeOf, readProjections } from './frames.js';
import { widthOf, type RealArray } from '../geometry/stacks.js';
import { executeOptionNames, mapSlices, type ExecuteOptions, type SliceMap } from '../map-slices.js';
import { halfCount, halfWeights } from '../projection/half-spectrum.js';

export interface PhaseOptions extends ExecuteOptions {
  /** The width of a pixel at the sample, in metres. */
  pixelSize: number;
  /** From the sample to the detector, in metres. */
  distance: number;
  /** The photons' energy, in keV. */
  energy: number;
  /** δ/β of the sample's refractive index 1 − δ + iβ: commonly 100 to 2000. More smooths more. */
  deltaBeta: number;
}

/** Planck's constant times the speed of light, in keV metres. */
const HC = 1.239841984e-9;
/** The blur falls off exponentially, so this many of its lengths keep the opposite edge out. */
const PADDING = 8;
/** Pixels beyond those, for a blur so short that the filter rings. */
const SPARE_PIXELS = 8;

/**
 * Undoes the edge fringes of free-space propagation for a sample of one material, as in Paganin and others (2002): each
 * frame's spectrum is divided by 1 + π λ z (δ/β) |f|². It takes and gives transmission, so `minusLog` comes after.
 * Frames are `[angles, rows, detectors]`; `[angles, detectors]` is taken as a sample that is the same in every row.
 *
 * @example
 * const smooth = retrievePhase(transmission, { pixelSize: 1.3e-6, distance: 0.1, energy: 25, deltaBeta: 500 });
 */
export function retrievePhase(transmission: Input, options: PhaseOptions): RealArray {
  const physics = ['pixelSize', 'distance', 'energy', 'deltaBeta'] as const;
  checkOptions(options, [...physics, ...executeOptionNames], 'retrievePhase');
  const [pixelSize, distance, energy, deltaBeta] = physics.map((name) => readPositive(options?.[name], name));
  const input = readProjections(transmission, 'transmission');
  const blur = blurOf({ pixelSize, distance, energy, deltaBeta });

  using scope = new Scope();
  const count = widthOf(input);
  const filter = lorentzianFilter(scope, precisionOf(input.data), frameSizeOf(input) / count, count, blur);
  const shape = input.shape.slice(1);
  return mapSlices({ input, name: 'transmission', rank: shape.length, shape, options }, filter);
}

/** How many rows on either side of a row its result depends on. */
export function phaseReach(options: PhaseOptions): number {
  return Math.ceil(PADDING * blurOf(options) + SPARE_PIXELS);
}

/** The length over which the filter's response falls by a factor of e, in pixels. */
function blurOf({ pixelSize, distance, energy, deltaBeta }: PhaseOptions): number {
  return Math.sqrt(((HC / energy) * distance * deltaBeta) / (4 * Math.PI)) / pixelSize;
}

/** Solves (1 − blur² ∇²) target = frame, with the frame's edges continued outward. `blur` is in pixels. */
function lorentzianFilter(scope: Scope, precision: Precision, rows: number, count: number, blur: number): SliceMap {
  const [height, width] = [rows, count].map((length) =>
    length === 1 ? 1 : nextFastLength(length + 2 * Math.min(PADDING * blur + SPARE_PIXELS, 2 * length)),
  );
  const [top, pad] = [height - rows, width - count].map((extra) => Math.ceil(extra / 2));
  const half = halfCount(width);
  const pitch = 4 * Math.ceil(half / 4);
  const keep = (length: number, at: (index: number) => number): Reals =>
    scope.copyReals(precision, tabulate(length, at));
  // The bound keeps a huge blur finite in single precision.
  const term = (k: number, length: number): number =>
    k === 0 ? 0 : Math.min(1e30, ((2 * Math.PI * blur * k) / length) ** 2);
  const rowTerms = keep(height, (k) => 1 + term(Math.min(k, height - k), height));
  const columnTerms = keep(pitch, (k) => term(k, width));
  const padded = scope.reals(precision, rows * (count + 2 * pad));
  const spectrum = scope.complexes(precision, height * pitch).fill(0);

  const alongRows = { length: width, innerCount: rows };
  const frameSpectra = { data: spectrum.subarray(2 * top * pitch), count: half, innerStep: pitch };
  const columns = { data: spectrum, step: pitch, innerStep: 1 };
  const alongColumns = { length: height, innerCount: half, source: columns, target: columns };
  const scale = scope.copyReals(precision, halfWeights(width));
  const division = rowTasks(height, pitch);

  return (frame, target) => {
    for (let row = 0; row < rows; row++) {
      const [line, start] = [frame.subarray(row * count, (row + 1) * count), row * (count + 2 * pad) + pad];
      padded.fill(line[0], start - pad, start).set(line, start);
      padded.fill(line[count - 1], start + count, start + count + pad);
    }
    const source = { data: padded, real: true, innerStep: count + 2 * pad, first: -pad };
    transformLines({ ...alongRows, sign: -1, source, target: frameSpectra });
    for (let row = 0; row < height; row++) {
      const nearest = clamp(row, top, top + rows - 1);
      if (nearest !== row) spectrum.copyWithin(2 * row * pitch, 2 * nearest * pitch, 2 * (nearest + 1) * pitch);
    }
    transformLines({ ...alongColumns, sign: -1 });
    const terms = { spectrum, rowTerms, columnTerms, rows: height, count: pitch, chunk: division.chunk };
    kernels[precision].divideByLorentzian(terms, division.tasks);
    transformLines({ ...alongColumns, sign: 1, factor: 1 / height });
    transformLines({
      ...alongRows,
      sign: 1,
      source: { ...frameSpectra, scale },
      target: { data: target, real: true, count },
    });

    // The exact solution never falls below the frame. Ringing and rounding could, and then leave no logarithm.
    const [lowest] = findRange(frame);
    if (findRange(target)[0] < lowest) target.forEach((value, i) => (target[i] = Math.max(value, lowest)));
  };
}

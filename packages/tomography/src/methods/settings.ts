import { checkOptions, invalidArgument, quote, readChoice, readInteger, readNumber } from '@offgrid/core-wasm/internal';
import { filterNames, type Filter } from '../filter/filters.js';
import { geometryOptionNames, reachOf, readGeometry } from '../geometry/geometry.js';
import type { Geometry, GeometryOptions } from '../geometry/geometry.js';
import { hasOffsetAxis, weighRays, type RayWeights } from '../geometry/ray-weights.js';
import { readRationalOptions, type RationalOptions } from '../rational/options.js';
import { readTolerances, type Tolerances } from '../read-tolerances.js';
import type { WarningOptions } from '../warnings.js';

export const methodNames = ['fourier', 'linogram', 'fbp', 'rational', 'cgls', 'tv'] as const;
export type Method = (typeof methodNames)[number];

export interface MethodOptions extends GeometryOptions, RationalOptions, WarningOptions {
  /**
   * The image's side. Default: the detector's width. `'auto'` is the same, except that it takes in the whole of the
   * wider field of a full turn about an offset axis. The pixels of `'rational'` are half as wide, so both are doubled.
   */
  size?: number | 'auto';
  /** Default: `'fourier'`. */
  method?: Method;
  /** For `'fourier'`, `'linogram'` and `'fbp'`. Default: `'ramp'`. */
  filter?: Filter;
  /**
   * What lies beyond the detector. With `'edge'`, the default, the sample may go on; with `'zero'` there is nothing,
   * and a sinogram that does not fall to zero leaves a bright rim.
   */
  padding?: 'edge' | 'zero';
  /** Whether pixels farther from the axis than the detector reaches are set to zero. Default: true. */
  circle?: boolean;
  /** The relative ℓ² error allowed in the transforms. Default: 1e-9, or 1e-5 in single precision. */
  tolerance?: number;
  /** For `'cgls'` (default 40) and `'tv'` (default 100). */
  iterations?: number;
  /** For `'tv'`: the weight of the total variation, in the image's units. Default: set from the data and their noise. */
  regularization?: number;
  /** For `'tv'`: whether to keep every pixel at or above zero. Default: false. */
  nonNegative?: boolean;
}

export interface Settings {
  readonly geometry: Geometry;
  readonly weights: RayWeights;
  readonly method: Method;
  readonly filter: Filter;
  readonly padsEdges: boolean;
  /** Pixels beyond it are zero. It is infinite without `circle`. */
  readonly radius: number;
  readonly tolerances: Tolerances;
  readonly iterations: number;
  readonly regularization: number | undefined;
  readonly nonNegative: boolean;
  readonly rational: Required<RationalOptions>;
}

/** The options that only some methods take. */
const takenBy: Partial<Record<keyof MethodOptions, readonly Method[]>> = {
  filter: ['fourier', 'linogram', 'fbp'],
  iterations: ['cgls', 'tv'],
  regularization: ['tv'],
  nonNegative: ['tv'],
  threshold: ['rational'],
  norm: ['rational'],
};

export const methodOptionNames = [
  ...geometryOptionNames,
  ...(['size', 'method', 'filter', 'padding', 'circle', 'tolerance'] as const),
  ...(['iterations', 'regularization', 'nonNegative', 'threshold', 'norm', 'onWarning'] as const),
];

export function readSettings(given: MethodOptions & { detectors?: number }): Settings {
  checkOptions(given, [...methodOptionNames, 'detectors'], 'ReconstructionPlan');
  const options = { ...given };
  const method = readChoice(options.method ?? 'fourier', methodNames, 'method');
  const filter = readChoice(options.filter ?? 'ramp', filterNames, 'filter');
  // Naming the default filter asks for nothing, so that one set of options can serve every method.
  refuseStrayOptions({ ...options, filter: filter === 'ramp' ? undefined : filter }, method, takenBy);
  const geometry = readSizedGeometry(options, method === 'rational' ? 2 : 1);
  // With no filter there is no rim to hide, and the result is the plain weighted backprojection.
  const isPlain = filter === 'none';
  return {
    geometry,
    weights: weighRays(geometry),
    method,
    filter,
    padsEdges: readChoice(options.padding ?? (isPlain ? 'zero' : 'edge'), ['edge', 'zero'], 'padding') === 'edge',
    radius: readChoice(options.circle ?? !isPlain, [true, false], 'circle') ? reachOf(geometry) + 0.5 : Infinity,
    tolerances: readTolerances(options.tolerance),
    iterations: readInteger(options.iterations ?? (method === 'tv' ? 100 : 40), 'iterations'),
    regularization: readRegularization(options.regularization),
    nonNegative: readChoice(options.nonNegative ?? false, [true, false], 'nonNegative'),
    rational: readRationalOptions(options),
  };
}

/** `users` lists, for each option that only some methods take, those methods. */
export function refuseStrayOptions(
  options: Record<string, unknown>,
  method: string,
  users: Record<string, readonly string[]>,
): void {
  for (const [name, methods] of Object.entries(users)) {
    if (options[name] === undefined || methods.includes(method)) continue;
    throw invalidArgument(
      `${name} does not apply to the method ${quote(method)}; leave it out, or use ${methods.map(quote).join(' or ')}`,
    );
  }
}

/** `fineness` is the number of pixels to a detector column. */
function readSizedGeometry(options: MethodOptions & { detectors?: number }, fineness: number): Geometry {
  const { size } = options;
  if (size !== undefined && size !== 'auto') {
    const detectors = options.detectors ?? Math.ceil(readInteger(size, 'size') / fineness);
    return readGeometry({ ...options, size, detectors });
  }
  const geometry = readGeometry({ ...options, size: undefined });
  const columns = size === 'auto' && hasOffsetAxis(geometry) ? 2 * Math.ceil(reachOf(geometry)) : geometry.size;
  return readGeometry({ ...options, size: fineness * columns });
}

export function readRegularization(value: unknown): number | undefined {
  if (value === undefined || readNumber(value, 'regularization') >= 0) return value as number | undefined;
  throw invalidArgument(`regularization must be at least 0, but is ${quote(value)}`);
}

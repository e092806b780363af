import {
  invalidArgument,
  precisionOf,
  quote,
  readChoice,
  readInteger,
  readTolerance,
} from '@offgrid/core-wasm/internal';
import {
  geometryOptionNames,
  reachOf,
  readSinogramGeometry,
  requireInvertiblePixel,
  type Geometry,
  type GeometryOptions,
} from '../geometry/geometry.js';
import type { RealArray } from '../geometry/stacks.js';
import { executeOptionNames, type ExecuteOptions } from '../map-slices.js';
import { readRegularization, refuseStrayOptions } from '../methods/settings.js';
import type { Accuracy } from '../projection/projector.js';
import { readWarn, type Warn, type WarningOptions } from '../warnings.js';
import { readPostFilter, type PostFilterOptions } from './post-filter.js';

/** What both SPECT reconstructions take. */
export interface EmissionOptions extends GeometryOptions, PostFilterOptions, WarningOptions, ExecuteOptions {
  /** The image's side. Default: the detector's width. */
  size?: number;
  /** The relative ℓ² error allowed in the transforms. Default: 1e-9, or 1e-5 in single precision. */
  tolerance?: number;
  /** For `'osem'` (default 8) and `'iterative'` (default: until it converges, but at most 300). */
  iterations?: number;
  /** For `'iterative'`: the weight of Tikhonov's penalty on the gradient, in square pixels. Default: 0. */
  regularization?: number;
}

export const emissionOptionNames = [
  ...geometryOptionNames,
  ...executeOptionNames,
  ...(['size', 'method', 'filter', 'cutoff', 'tolerance', 'iterations', 'regularization', 'onWarning'] as const),
];

export interface EmissionSettings extends Accuracy {
  readonly geometry: Geometry;
  /** Pixels beyond it are zero. */
  readonly radius: number;
  readonly iterations: number;
  /** The residual, over the image's norm, at which `'iterative'` stops. */
  readonly goal: number;
  /** Whether the caller has left the number of iterations to us. */
  readonly isAutomatic: boolean;
  readonly regularization: number;
  readonly gain: ((u: number) => number) | undefined;
  readonly warn: Warn;
}

const analytic = ['tretiak-metz', 'novikov', 'fast', 'iterative'];
const takenBy = {
  filter: analytic,
  cutoff: analytic,
  iterations: ['iterative', 'osem'],
  regularization: ['iterative'],
  subsets: ['osem'],
  modes: ['fast'],
};

/** The first of `methods` is the default. */
export function readEmissionSettings<Method extends string>(
  sinogram: RealArray,
  options: Partial<EmissionOptions> & { method?: Method },
  methods: readonly Method[],
): EmissionSettings & { method: Method } {
  const method = readChoice(options.method ?? methods[0], methods, 'method');
  const offered = Object.entries(takenBy).map(([name, users]) => [name, methods.filter((m) => users.includes(m))]);
  const filter = options.filter === 'ramp' ? undefined : options.filter;
  refuseStrayOptions({ ...options, filter }, method, Object.fromEntries(offered));
  const geometry = readSinogramGeometry(sinogram, options);
  const precision = precisionOf(sinogram.data);
  requireInvertiblePixel(geometry, precision);
  return {
    method,
    geometry,
    radius: reachOf(geometry) + 0.5,
    precision,
    tolerance: readTolerance(options.tolerance, precision),
    iterations: readInteger(options.iterations ?? (method === 'osem' ? 8 : 300), 'iterations'),
    goal: options.tolerance ?? (options.iterations === undefined ? 1e-4 : readTolerance(undefined, precision)),
    isAutomatic: options.iterations === undefined,
    regularization: readRegularization(options.regularization) ?? 0,
    gain: readPostFilter(options),
    warn: readWarn(options),
  };
}

/** A count that cannot usefully exceed the number of views. */
export function readAtMostViews(value: unknown, name: string, views: number): number {
  if (readInteger(value, name) <= views) return value as number;
  throw invalidArgument(`${name} is ${quote(value)}, but there are only ${views} views; give no more than that`);
}

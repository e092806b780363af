import type { Input } from '@offgrid/core-wasm';
import { Scope, checkOptions, invalidArgument } from '@offgrid/core-wasm/internal';
import { evenResponse, rampAt } from '../../filter/filters.js';
import { readSinogram, type RealArray } from '../../geometry/stacks.js';
import { mapSlices, type SliceMap } from '../../map-slices.js';
import { filteredBackprojection } from '../../methods/filtered-backprojection.js';
import { polarBackprojector } from '../../methods/polar-backprojector.js';
import { Projector } from '../../projection/projector.js';
import { weighFullTurn, weighHalfTurn } from '../coverage.js';
import { finishing } from '../finishing.js';
import { halfTurnSolver } from '../half-turn.js';
import { requireMu } from '../limits.js';
import { emissionOptionNames, readEmissionSettings, type EmissionOptions, type EmissionSettings } from '../settings.js';
import { readMu, type MuOptions } from './read-mu.js';

const methodNames = ['tretiak-metz', 'iterative'] as const;

export interface ReconstructExponentialOptions extends EmissionOptions, MuOptions {
  /** Default: `'tretiak-metz'`, which needs a full turn. `'iterative'` needs a half turn. */
  method?: (typeof methodNames)[number];
}

/**
 * Inverts `exponentialRadon`, in O(N² log N). `toExponential` makes its data from what a camera measures.
 *
 * @example
 * const activity = reconstructExponential(toExponential(counts, outline, { angles, mu }), { angles, mu });
 */
export function reconstructExponential(sinogram: Input, options: ReconstructExponentialOptions): RealArray {
  checkOptions(options, [...emissionOptionNames, 'mu'], 'reconstructExponential');
  const input = readSinogram(sinogram);
  const settings = readEmissionSettings(input, { ...options }, methodNames);
  const { geometry, precision, method } = settings;
  requireMu(readMu(options), geometry, precision);
  const mu = options.mu * geometry.pixelSize;
  if (Math.abs(mu) >= Math.PI) {
    throw invalidArgument(`mu is ${mu} per pixel, which is too large: the formula needs less than π; use finer pixels`);
  }

  using scope = new Scope();
  const invert = (method === 'iterative' ? fromHalfTurn : fromFullTurn)(scope, settings, mu);
  const job = { input, name: 'sinogram', shape: [geometry.size, geometry.size], options };
  return mapSlices(job, finishing(scope, settings, invert));
}

function fromFullTurn(scope: Scope, settings: EmissionSettings, mu: number): SliceMap {
  const arcs = weighFullTurn(settings.geometry.angles, 'the formula of Tretiak and Metz', settings.warn);
  const halves = arcs.map((arc) => arc / 2);
  return tretiakMetz(scope, settings, mu, halves);
}

/** With constant attenuation, a view determines just as much of the formula's term for the opposite view as its own. */
function fromHalfTurn(scope: Scope, settings: EmissionSettings, mu: number): SliceMap {
  const estimate = tretiakMetz(scope, settings, mu, weighHalfTurn(settings.geometry.angles, settings.warn));
  const projector = new Projector(scope, { ...settings.geometry, pixelSize: 1, mu }, settings);
  return halfTurnSolver(scope, settings, (image, views) => projector.project(image, views), estimate);
}

/** Filtered backprojection with the weight exp(−μs) and a ramp that starts at |μ|. Lengths are pixels. */
function tretiakMetz(scope: Scope, settings: EmissionSettings, mu: number, views: Float64Array): SliceMap {
  const { geometry, precision, radius } = settings;
  // The filtered views hold terms this much larger than the image, which must cancel.
  const tolerance = settings.tolerance / Math.exp((Math.abs(mu) * geometry.size) / 2);
  const filtering = {
    geometry: { ...geometry, pixelSize: 1 },
    weights: { views, columns: new Float64Array(geometry.detectors).fill(1), wedges: [] },
    filter: 'ramp',
    padsEdges: false,
    radius,
    tolerances: { single: tolerance, double: tolerance },
  } as const;
  return filteredBackprojection(
    scope,
    filtering,
    precision,
    (kept, backprojection) => polarBackprojector(kept, backprojection, -mu),
    (period) => evenResponse((distance) => rampAt(distance) - lowRampAt(distance, mu), period),
  );
}

/** The part of the ramp below |μ|, in space. Cutting the sampled spectrum instead would cost all but two digits. */
function lowRampAt(distance: number, mu: number): number {
  if (distance === 0) return (mu / (2 * Math.PI)) ** 2;
  const phase = mu * distance;
  return (phase * Math.sin(phase) - 2 * Math.sin(phase / 2) ** 2) / (2 * (Math.PI * distance) ** 2);
}

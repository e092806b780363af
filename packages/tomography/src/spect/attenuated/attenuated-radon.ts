import type { Input } from '@offgrid/core-wasm';
import { Scope, checkOptions, precisionOf, readChoice, readTolerance } from '@offgrid/core-wasm/internal';
import { geometryOptionNames, readGeometry, readSinogramGeometry, type Geometry } from '../../geometry/geometry.js';
import { readImage, readSinogram, widthOf, type RealArray } from '../../geometry/stacks.js';
import { executeOptionNames, mapSlices, type SliceJob } from '../../map-slices.js';
import type { BackprojectOptions, RadonOptions } from '../../projection/radon.js';
import { MOST_APPLIED_DEPTH } from '../limits.js';
import { traceLinearly } from '../osem/trace-linearly.js';
import { readAttenuation } from '../read-attenuation.js';
import { AttenuatedProjector } from './attenuated-projector.js';
import { withMaps } from './with-maps.js';

const interpolations = ['band-limited', 'linear'] as const;

interface InterpolationOptions {
  /**
   * How the image and the map go on between pixels. `'linear'` is the projector of `'osem'`: less accurate, but faster,
   * and with no negative weight. Default: `'band-limited'`, as in `radon`.
   */
  interpolation?: (typeof interpolations)[number];
}

export interface AttenuatedRadonOptions extends RadonOptions, InterpolationOptions {}
export interface AttenuatedBackprojectOptions extends BackprojectOptions, InterpolationOptions {}

const optionNames = [...geometryOptionNames, 'tolerance', 'interpolation', ...executeOptionNames] as const;

/**
 * What a gamma camera sees: ∫ f(s) exp(−∫ₛ^∞ a) ds along parallel rays, with the camera toward θ⊥ = (−sin θ, cos θ).
 * `attenuation` is a map on the image's grid, or one for each slice, per unit of `pixelSize`.
 *
 * @example
 * const sinogram = attenuatedRadon(activity, map, { angles: evenAngles(120, 2 * Math.PI), pixelSize: 0.4 });
 */
export function attenuatedRadon(image: Input, attenuation: Input, options: AttenuatedRadonOptions): RealArray {
  checkOptions(options, [...optionNames, 'detectors'], 'attenuatedRadon');
  const input = readImage(image);
  const geometry = readGeometry({ ...options, size: widthOf(input) });
  const job = { input, name: 'image', shape: [geometry.angles.length, geometry.detectors], options };
  return transform('project', job, attenuation, geometry);
}

/**
 * The exact adjoint of `attenuatedRadon`.
 *
 * @example
 * const gradient = attenuatedBackproject(residual, map, { angles });
 */
export function attenuatedBackproject(
  sinogram: Input,
  attenuation: Input,
  options: AttenuatedBackprojectOptions,
): RealArray {
  checkOptions(options, [...optionNames, 'size'], 'attenuatedBackproject');
  const input = readSinogram(sinogram);
  const geometry = readSinogramGeometry(input, options);
  const job = { input, name: 'sinogram', shape: [geometry.size, geometry.size], options };
  return transform('backproject', job, attenuation, geometry);
}

function transform(
  direction: 'project' | 'backproject',
  job: SliceJob & { options: AttenuatedRadonOptions },
  attenuation: Input,
  geometry: Geometry,
): RealArray {
  const { input, options } = job;
  const precision = precisionOf(input.data);
  const accuracy = { precision, tolerance: readTolerance(options.tolerance, precision) };
  const interpolation = readChoice(options.interpolation ?? 'band-limited', interpolations, 'interpolation');
  const maps = readAttenuation(attenuation, input, geometry, MOST_APPLIED_DEPTH);
  if (interpolation === 'linear') return traceLinearly(direction, job, maps, geometry);

  using scope = new Scope();
  const projector = new AttenuatedProjector(scope, geometry, accuracy, maps.isShared && input.shape.length > 2);
  return mapSlices(job, withMaps(maps, geometry.pixelSize, [projector], projector[direction].bind(projector)));
}

import type { Input } from '@offgrid/core-wasm';
import { Scope, checkOptions, progressOptionNames, type ProgressOptions } from '@offgrid/core-wasm/internal';
import { geometryOptionNames, type GeometryOptions } from '../../geometry/geometry.js';
import { readSinogram } from '../../geometry/stacks.js';
import { mapSlices, type SliceMap } from '../../map-slices.js';
import type { WarningOptions } from '../../warnings.js';
import { weighFullTurn } from '../coverage.js';
import { MOST_DEPTH } from '../limits.js';
import { readAttenuation } from '../read-attenuation.js';
import { readEmissionSettings, type EmissionOptions } from '../settings.js';
import { Novikov } from './novikov.js';
import { withMaps } from './with-maps.js';

export interface MismatchOptions
  extends GeometryOptions, WarningOptions, ProgressOptions, Pick<EmissionOptions, 'size' | 'tolerance'> {}

/**
 * How far a full turn of views is from any that this map could have produced: the residual of Novikov's compatibility
 * condition over the norm of the data. It is 0 for a perfect match, and grows with a wrong map, centre or direction of
 * rotation, and with noise. A stack gives one number.
 *
 * @example
 * const isBetter = attenuationMismatch(counts, shifted, { angles }) < attenuationMismatch(counts, map, { angles });
 */
export function attenuationMismatch(sinogram: Input, attenuation: Input, options: MismatchOptions): number {
  const names = [...geometryOptionNames, 'size', 'tolerance', 'onWarning', ...progressOptionNames] as const;
  checkOptions(options, names, 'attenuationMismatch');
  const input = readSinogram(sinogram);
  const settings = readEmissionSettings(input, { ...options }, ['novikov']);
  const { geometry, precision, warn } = settings;
  const maps = readAttenuation(attenuation, input, geometry, MOST_DEPTH[precision]);
  const arcs = weighFullTurn(geometry.angles, 'the compatibility condition', warn);

  using scope = new Scope();
  const novikov = new Novikov(scope, settings, { arcs, isReused: maps.isShared && input.shape.length > 2 });
  const image = scope.reals(precision, geometry.size ** 2);
  const measure: SliceMap = (views, sums, report) => sums.set(novikov.mismatch(views, image, report).map(Math.sqrt));
  const job = { input, name: 'sinogram', shape: [2], options };
  const { data: norms } = mapSlices(job, withMaps(maps, geometry.pixelSize, [novikov], measure));
  const [residual, data] = [0, 1].map((part) => Math.hypot(...norms.filter((_, i) => i % 2 === part)));
  return data > 0 ? residual / data : 0;
}

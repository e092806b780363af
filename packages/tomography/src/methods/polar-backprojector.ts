import { Scope, type Reals } from '@offgrid/core-wasm/internal';
import type { SliceMap } from '../map-slices.js';
import { Projector } from '../projection/projector.js';
import type { Backprojection } from './filtered-backprojection.js';

/** The polar algorithm of Potts and Steidl: one two-dimensional NUFFT of all the views' spectra. */
export function polarBackprojector(scope: Scope, backprojection: Backprojection, mu: number = 0): SliceMap {
  const { angles, size, radius, reach } = backprojection;
  const geometry = { angles, size, detectors: 2 * reach + 1, center: reach, pixelSize: 1, mu };
  const projector = new Projector(scope, geometry, backprojection, radius + reach + 1);
  return (views: Reals, image: Reals) => projector.backproject(views, image);
}

import { Scope, multiplyBy, rescale, type Reals } from '@offgrid/core-wasm/internal';
import { clearOutsideDisc } from '../geometry/disc.js';
import type { SliceMap } from '../map-slices.js';
import { postFilter } from './post-filter.js';
import type { EmissionSettings } from './settings.js';

/** Wraps an inversion that works in pixels, on data near 1, with the caller's units, filter and field of view. */
export function finishing(scope: Scope, settings: EmissionSettings, invert: SliceMap): SliceMap {
  const { geometry, precision, radius, gain } = settings;
  const smooth = gain && postFilter(scope, precision, geometry.size, gain);
  return (sinogram: Reals, image: Reals, report) => {
    const unit = rescale(sinogram) / geometry.pixelSize;
    invert(sinogram, image, report);
    clearOutsideDisc(image, geometry.size, radius);
    smooth?.(image);
    clearOutsideDisc(image, geometry.size, radius);
    multiplyBy(unit, image);
  };
}

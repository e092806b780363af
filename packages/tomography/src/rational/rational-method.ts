import { Scope, tabulate, type Precision } from '@offgrid/core-wasm/internal';
import { RationalUpsampler } from '@offgrid/rational/internal';
import type { SliceMap } from '../map-slices.js';
import type { Settings } from '../methods/settings.js';
import { polarInversion } from './polar-inversion.js';

/** Fitting the views takes nearly all the time. */
const FITTING_SHARE = 0.95;

/**
 * The method of Reynolds, Beylkin and Monzón (2013): a rational function through each view doubles its sampling, and the
 * doubled views give an image whose pixels are half a detector column wide.
 */
export function rationalMethod(scope: Scope, settings: Settings, precision: Precision): SliceMap {
  const { angles, detectors } = settings.geometry;
  const fine = inHalfColumns(settings);
  const width = fine.geometry.detectors;
  const upsampler = new RationalUpsampler(scope, detectors, settings.rational);
  const invert = polarInversion(scope, fine, precision);
  return (sinogram, image, report) => {
    using temporary = new Scope();
    const doubled = temporary.reals(precision, angles.length * width);
    for (let view = 0; view < angles.length; view++) {
      upsampler.upsample(sinogram.subarray(view * detectors, (view + 1) * detectors), doubled.subarray(view * width));
      report((FITTING_SHARE * (view + 1)) / angles.length);
    }
    invert(doubled, image, report);
  };
}

function inHalfColumns(settings: Settings): Settings {
  const { geometry, weights, radius } = settings;
  const detectors = 2 * geometry.detectors - 1;
  const columns = tabulate(detectors, (i) => (weights.columns[i >> 1] + weights.columns[(i + 1) >> 1]) / 2);
  return {
    ...settings,
    geometry: { ...geometry, detectors, center: 2 * geometry.center, pixelSize: geometry.pixelSize / 2 },
    weights: { ...weights, columns },
    radius: 2 * radius,
  };
}

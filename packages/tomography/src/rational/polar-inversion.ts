import { Scope, nextFastLength, tabulate, tabulatePolar, type Precision } from '@offgrid/core-wasm/internal';
import { ModeTransform, pointsOf } from '@offgrid/nufft/internal';
import { filterResponse } from '../filter/filters.js';
import { ViewFilter } from '../filter/view-filter.js';
import { clearOutsideDisc } from '../geometry/disc.js';
import { cornerOf, reachOf } from '../geometry/geometry.js';
import type { SliceMap } from '../map-slices.js';
import type { Settings } from '../methods/settings.js';
import { mirroredViews, requireRoomForSpectra, shiftSpectra } from '../projection/half-spectrum.js';
import { radialRule } from './radial-rule.js';

/**
 * The polar quadrature inversion: the image is the integral of its spectrum over a disc, under a Hann window. Each view
 * gives the spectrum at the nodes of one diameter, and one NUFFT sums them all.
 */
export function polarInversion(scope: Scope, settings: Settings, precision: Precision): SliceMap {
  const { geometry, weights, padsEdges, radius } = settings;
  const { angles, detectors, size, center, pixelSize } = geometry;
  const tolerance = settings.tolerances[precision] / 2;
  const pad = padsEdges ? Math.floor(detectors / 2) : 0;
  const width = detectors + 2 * pad;
  // The window reaches one column farther. A pixel sums over as many columns, so the rule must be that much finer.
  const farthest = Math.min(radius, cornerOf(size)) + reachOf(geometry) + pad + 1;
  const rule = radialRule(Math.PI * farthest, Math.max(1e-16, tolerance / farthest));
  const [views, count] = [angles.length, rule.nodes.length];
  requireRoomForSpectra(geometry, count);

  const mirrored = scope.copy(Uint8Array, mirroredViews(angles));
  const frequencies = rule.nodes.map((node) => Math.PI * node);
  const along = (direction: (angle: number) => number): Float64Array => {
    const steps = angles.map((angle, view) => (mirrored[view] ? -1 : 1) * direction(angle));
    return tabulate(views * count, (i) => steps[Math.floor(i / count)] * frequencies[i % count]);
  };
  const transformOf = (axes: Float64Array[], modes: number[]): ModeTransform => {
    const points = pointsOf(
      axes.map((axis) => scope.copy(Float64Array, axis)),
      'points',
    );
    return ModeTransform.create(scope, { points, modes, precision, tolerance });
  };
  const alongView = transformOf([frequencies], [width]);
  const overDisc = transformOf([along((angle) => -Math.sin(angle)), along(Math.cos)], [size, size]);

  const shift = Math.floor(width / 2) - pad - center;
  const gains = rule.weights.map((weight, q) => (weight * Math.cos(frequencies[q] / 2) ** 2) / (2 * pixelSize));
  const factors = scope.copyReals(
    precision,
    tabulatePolar(
      count,
      (q) => frequencies[q] * shift,
      (q) => gains[q],
    ),
  );
  // The ramp is in the rule's weights, so this only weighs and pads.
  const period = nextFastLength(width);
  const [response, window] = [filterResponse('none', period), new Float64Array(width).fill(1)];
  const extension = new ViewFilter(scope, { precision, weights, pad, period, response, start: -pad, window });

  return (sinogram, image) => {
    using temporary = new Scope();
    const padded = temporary.reals(precision, views * width);
    const spectra = temporary.complexes(precision, views * count);
    extension.apply(sinogram, padded);
    for (let view = 0; view < views; view++) {
      const line = spectra.subarray(2 * view * count, 2 * (view + 1) * count);
      alongView.toPoints(padded.subarray(view * width, (view + 1) * width), line, { sign: -1, real: true });
    }
    shiftSpectra(spectra, factors, mirrored, true);
    overDisc.toFrequencies(spectra, image, { sign: 1, real: true });
    clearOutsideDisc(image, size, radius);
  };
}

import { Scope, combine, kernels, tabulate, tasksFor, transformLines } from '@offgrid/core-wasm/internal';
import type { Jobs, Reals } from '@offgrid/core-wasm/internal';
import { correctionAt, suitableWindows, windowOf } from '@offgrid/nufft/internal';
import type { SliceMap } from '../map-slices.js';
import { halfCount, halfWeights, nextPeriod } from '../projection/half-spectrum.js';
import type { Backprojection } from './filtered-backprojection.js';

/** As in native/spread/window.h. */
const BATCH = { single: 32, double: 16 } as const;
/** Cells for the lanes of a vector that lie past a view's last frequency. */
const OVERSHOOT = 16;
/** Fitted: the FFT's cost for each unit of oversampling, in taps of the window. */
const TAPS_PER_OVERSAMPLING = 6;

/** The views that face one axis of the image. */
type Fan = Pick<Jobs['crossLines'], 'views' | 'rays' | 'viewCount'>;

/**
 * Algorithm 3.2 of Potts and Steidl, which needs one-dimensional transforms only.
 *
 * A view is q(a u + b v), where u runs along the image axis that it faces, so |a| ≥ |b|. Sampled at the frequencies
 * m / (period · a), it is a sum of exp(2πi m (u + v b/a) / period). So for each m one NUFFT along v sums all those
 * views, and a plain FFT along u ends the job.
 */
export function linogramBackprojector(scope: Scope, backprojection: Backprojection): SliceMap {
  const { angles, size, radius, reach, precision, tolerance } = backprojection;
  const choices = suitableWindows({ precision, tolerance, margin: 1.5, edgeShares: [0, 0] });
  const costs = choices.map(({ shape }) => shape.width + TAPS_PER_OVERSAMPLING * shape.oversampling);
  const choice = choices[costs.indexOf(Math.min(...costs))];
  const { width, terms, coefficients, oversampling } = windowOf(choice);
  const window = { width, terms, coefficients: scope.copyReals(precision, coefficients) };

  const period = nextPeriod(Math.max(size, Math.SQRT2 * (radius + reach + 1)));
  const frequencies = halfCount(period);
  const [view, line] = [2 * reach + 1, size].map((count) => {
    const [length, first] = [nextPeriod(oversampling * count), -Math.floor(count / 2)];
    const corrections = tabulate(count, (i) => correctionAt(choice.shape, (2 * oversampling * (first + i)) / length));
    return { length, samples: { count, first, scale: scope.copyReals(precision, corrections) } };
  });
  const spectrumPitch = halfCount(view.length) + 2 * width + OVERSHOOT;
  // No view reaches past half a cycle per pixel, so along v none passes √½ of that.
  const lineZero = Math.ceil(line.length / (2 * Math.SQRT2)) + width + OVERSHOOT;
  const linePitch = Math.max(size, 2 * lineZero + 1) | 1;
  const layout = { window, spectrumPitch, spectrumZero: width, linePitch, lineZero };
  const fans = [true, false].map((facesX) => fanOf(scope, angles, facesX, period, view.length, line.length));
  const scale = scope.copyReals(precision, halfWeights(period));
  const batches = tasksFor(frequencies, BATCH[precision]);

  return (views, image) => {
    using temporary = new Scope();
    const spectra = temporary.complexes(precision, angles.length * spectrumPitch);
    transformLines({
      length: view.length,
      sign: -1,
      innerCount: angles.length,
      source: { data: views, real: true, ...view.samples },
      target: { data: spectra, count: spectrumPitch, first: -width },
    });

    const lines = temporary.complexes(precision, batches * BATCH[precision] * linePitch);
    const sumFan = (fan: Fan, target: Reals, steps: { step: number; innerStep: number }): void => {
      kernels[precision].crossLines({ ...layout, ...fan, spectra, lines }, batches);
      transformLines({
        length: line.length,
        sign: 1,
        innerCount: frequencies,
        source: { data: lines, count: 2 * lineZero + 1, first: -lineZero, innerStep: linePitch },
        target: { data: lines, ...line.samples, innerStep: linePitch },
      });
      transformLines({
        length: period,
        sign: 1,
        innerCount: size,
        source: { data: lines, count: frequencies, scale, step: linePitch, innerStep: 1 },
        target: { data: target, real: true, count: size, first: line.samples.first, ...steps },
      });
    };
    const second = temporary.reals(precision, size * size);
    sumFan(fans[0], image, { step: 1, innerStep: size });
    sumFan(fans[1], second, { step: size, innerStep: 1 });
    combine(image, 1, image, 1, second);
  };
}

function fanOf(
  scope: Scope,
  angles: Float64Array,
  facesX: boolean,
  period: number,
  viewLength: number,
  lineLength: number,
): Fan {
  const views: number[] = [];
  const rays: number[] = [];
  angles.forEach((angle, view) => {
    // Rows count downward, against y.
    const [right, down] = [Math.cos(angle), -Math.sin(angle)];
    if (Math.abs(right) >= Math.abs(down) !== facesX) return;
    const [a, b] = facesX ? [right, down] : [down, right];
    views.push(view);
    rays.push(
      viewLength / (period * a),
      (lineLength * b) / (period * a),
      1 / Math.abs(a),
      halfCount(period * Math.abs(a)),
    );
  });
  return { views: scope.copy(Uint32Array, views), rays: scope.copy(Float64Array, rays), viewCount: views.length };
}

import { Scope, dot, tabulate, transformLines } from '@offgrid/core-wasm/internal';
import type { EmissionSettings } from '../settings.js';
import type { RayDepths } from './ray-depths.js';

const PROBES = 256;
/** Fitted: with more modes than this share of the views, the direct sum is the faster. */
const MOST_SHARE = 1 / 6;
/** Fitted: the filtered views exceed their derivatives by about this share of the image's side. */
const FEATURE = 1 / 16;

/**
 * The highest Fourier mode in the angle that the weight has above the tolerance, judged at a sample of the pixels.
 * Nothing if the direct sum would cost less, as it does for a map with sharp edges.
 */
export function highestMode(depths: RayDepths, settings: EmissionSettings): number | undefined {
  using scope = new Scope();
  const { geometry, precision, radius, tolerance } = settings;
  const { size } = geometry;
  const most = geometry.angles.length * MOST_SHARE;
  const pixels = sunflower(size, Math.min(radius, (size - 1) >> 1));
  const [weights, slopes] = [0, 1].map(() => scope.reals(precision, size * size));
  // The weights at an angle and at the one opposite, where the exponent has the other sign.
  const probe = (angle: number): Float64Array[] => {
    depths.compensation(angle, weights, slopes);
    const [front, behind] = [0, 1].map(() => new Float64Array(2 * PROBES));
    pixels.forEach((pixel, i) => {
      const weight = weights[pixel];
      const slope = FEATURE * size * slopes[pixel];
      front.set([weight, slope], 2 * i);
      behind.set([1 / weight, slope / weight ** 2], 2 * i);
    });
    return [front, behind];
  };

  let probed: Float64Array[][] = [];
  for (let half = 8; half <= Math.max(8, 2 * most); half *= 2) {
    // Each round doubles the angles, and keeps those that it has.
    const known = probed;
    probed = Array.from({ length: half }, (_, j) => known[j / 2] ?? probe((Math.PI * j) / half));
    const energies = modeEnergies([0, 1].flatMap((side) => probed.map((sides) => sides[side])));
    let highest = half;
    let tail = energies[half];
    while (highest > 0 && tail <= tolerance ** 2 * energies[0]) tail += energies[--highest];
    // The last few modes must be seen to be small, or they may be the aliases of large ones.
    if (highest <= half - 3) return highest <= Math.max(1, most) ? highest : undefined;
  }
  return undefined;
}

/** The indices of pixels spread evenly over a disc. */
function sunflower(size: number, radius: number): Float64Array {
  return tabulate(PROBES, (i) => {
    const [distance, angle] = [radius * Math.sqrt(i / PROBES), i * Math.PI * (3 - Math.sqrt(5))];
    const [row, column] = [Math.sin, Math.cos].map((part) => (size >> 1) + Math.round(distance * part(angle)));
    return row * size + column;
  });
}

/** Of modes 0, 1, … of rows that go evenly round a full turn. */
function modeEnergies(rows: readonly Float64Array[]): Float64Array {
  using scope = new Scope();
  const [length, width, count] = [rows.length, rows[0].length, rows.length / 2 + 1];
  const [samples, modes] = [scope.reals('double', length * width), scope.complexes('double', count * width)];
  rows.forEach((row, j) => samples.set(row, j * width));
  const layout = { step: width, innerStep: 1 };
  const [source, target] = [
    { ...layout, data: samples, real: true },
    { ...layout, data: modes, count },
  ];
  transformLines({ length, sign: -1, source, target, innerCount: width });
  return tabulate(count, (m) => {
    const mode = modes.subarray(2 * m * width, 2 * (m + 1) * width);
    return dot(mode, mode);
  });
}

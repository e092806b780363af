import type { Input } from '@offgrid/core-wasm';
import { Scope, checkOptions, formatShape, invalidArgument, precisionOf } from '@offgrid/core-wasm/internal';
import { readRealInput, requireFinite } from '@offgrid/core-wasm/internal';
import {
  geometryOptionNames,
  readSinogramGeometry,
  type Geometry,
  type GeometryOptions,
} from '../../geometry/geometry.js';
import { readSinogram, type RealArray } from '../../geometry/stacks.js';
import { executeOptionNames, mapSlices, type ExecuteOptions } from '../../map-slices.js';
import { MOST_APPLIED_DEPTH, requireDepth } from '../limits.js';
import { multiplyReals } from '../multiply-reals.js';
import { readMu, type MuOptions } from './read-mu.js';

export interface ToExponentialOptions extends GeometryOptions, MuOptions, ExecuteOptions {}

type Point = readonly [x: number, y: number];

/**
 * Turns what a camera measures of a convex body of constant attenuation into the data of `exponentialRadon`: each ray is
 * multiplied by exp(μs) at the s where it leaves the body. `outline` is x₀, y₀, x₁, y₁, … around the body in either
 * direction, in the unit of `pixelSize`, with the axis at the origin and y upward.
 *
 * @example
 * const sinogram = toExponential(counts, [-10, -8, 10, -8, 10, 8, -10, 8], { angles, mu: 0.15, pixelSize: 0.4 });
 */
export function toExponential(sinogram: Input, outline: Input, options: ToExponentialOptions): RealArray {
  checkOptions(options, [...geometryOptionNames, 'mu', ...executeOptionNames], 'toExponential');
  const input = readSinogram(sinogram);
  const geometry = readSinogramGeometry(input, options);
  const { angles, detectors } = geometry;
  const [mu, corners, precision] = [readMu(options), readOutline(outline), precisionOf(input.data)];
  const farthest = corners.reduce((most, [x, y]) => Math.max(most, Math.hypot(x, y)), 0);
  requireDepth("|mu| times the outline's reach", Math.abs(mu) * farthest, MOST_APPLIED_DEPTH, precision);

  using scope = new Scope();
  const factors = scope.reals(precision, angles.length * detectors);
  angles.forEach((angle, view) => {
    const row = exitsOf(corners, angle, geometry).map((exit) => Math.exp(mu * exit));
    factors.set(row, view * detectors);
  });
  const job = { input, name: 'sinogram', shape: [angles.length, detectors], options };
  return mapSlices(job, (source, target) => multiplyReals(target, source, factors));
}

/** Where each ray of a view leaves the outline. One that misses it is treated as the nearest that touches it. */
function exitsOf(corners: readonly Point[], angle: number, { detectors, center, pixelSize }: Geometry): Float64Array {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const seen = corners.map(([x, y]) => ({ column: center + (x * cos + y * sin) / pixelSize, s: y * cos - x * sin }));
  const exits = new Float64Array(detectors).fill(-Infinity);
  seen.forEach((from, i) => {
    const to = seen[(i + 1) % seen.length];
    const [low, high] = [Math.min(from.column, to.column), Math.max(from.column, to.column)];
    for (let d = Math.max(0, Math.ceil(low)); d <= Math.min(detectors - 1, high) && low < high; d++) {
      exits[d] = Math.max(exits[d], from.s + ((to.s - from.s) * (d - from.column)) / (to.column - from.column));
    }
  });
  const [left, right] = [1, -1].map((sign) => seen.reduce((a, b) => (sign * b.column < sign * a.column ? b : a)));
  return exits.map((exit, d) => (exit > -Infinity ? exit : d <= left.column ? left.s : right.s));
}

function readOutline(input: unknown): Point[] {
  const array = readRealInput(input, 'outline');
  const { data, shape } = array;
  if (data.length < 6 || data.length % 2 !== 0 || (shape.length > 1 && shape.at(-1) !== 2)) {
    throw invalidArgument(`outline has shape ${formatShape(shape)}; give x₀, y₀, x₁, y₁, … for three corners or more`);
  }
  requireFinite(array, 'outline');
  const corners = Array.from({ length: data.length / 2 }, (_, i): Point => [data[2 * i], data[2 * i + 1]]);
  requireConvex(corners);
  return corners;
}

/** The turns of a convex outline are all one way, so their sizes add up to one full turn and no more. */
function requireConvex(corners: readonly Point[]): void {
  const edges = corners
    .map(([x, y], index) => {
      const [nextX, nextY] = corners[(index + 1) % corners.length];
      return { index, x: nextX - x, y: nextY - y };
    })
    .filter(({ x, y }, _, all) => Math.hypot(x, y) > 1e-9 * Math.hypot(all[0].x, all[0].y));
  const turns = edges.map(({ x, y }, i) => {
    const before = edges[(i || edges.length) - 1];
    return Math.atan2(before.x * y - before.y * x, before.x * x + before.y * y);
  });
  if (Math.abs(turns.reduce((sum, turn) => sum + Math.abs(turn), 0) - 2 * Math.PI) < 1e-3) return;
  const way = Math.sign(turns.reduce((sum, turn) => sum + turn, 0)) || 1;
  const dent = edges[turns.findIndex((turn) => way * turn < -1e-6)];
  throw invalidArgument(
    `outline is not convex${dent ? `: it bends inward at corner ${dent.index}` : ''}; ` +
      'give its convex hull, or use reconstructAttenuated with a map',
  );
}

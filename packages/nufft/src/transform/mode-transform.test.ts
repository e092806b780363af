import { expect, it } from 'vitest';
import { Scope } from '@offgrid/core-wasm/internal';
import { randomArray, relativeError } from '../../../core-wasm/test/support.js';
import { directSum, modeFrequencies, randomPoints } from '../../test/direct-sums.js';
import { loadPoints } from '../spread/points.js';
import { ModeTransform } from './mode-transform.js';

const shapes = [[1], [2], [37], [9001], [1, 1], [5, 2], [30, 19], [6, 7, 9]];

it.each(shapes.map((modes) => [modes]))('takes and gives real modes of shape %j', (modes) => {
  using scope = new Scope();
  const coordinates = randomPoints(modes.length, 150);
  const frequencies = modeFrequencies(modes);
  const points = loadPoints(scope, coordinates, 'points');
  const transform = ModeTransform.create(scope, { points, modes, precision: 'double', tolerance: 1e-10 });

  const image = randomArray(modes, 'float64');
  const values = scope.complexes('double', 150);
  const realModes = scope.copyReals('double', image.data);
  transform.toPoints(realModes, values, { sign: -1, real: true });
  expect(relativeError(values, directSum(frequencies, image, coordinates, -1))).toBeLessThan(1e-10);

  const strengths = randomArray([150]);
  values.set(strengths.data);
  transform.toFrequencies(values, realModes, { sign: 1, real: true });
  const expected = directSum(coordinates, strengths, frequencies, 1).filter((_, i) => i % 2 === 0);
  expect(relativeError(realModes, expected)).toBeLessThan(1e-10);
});

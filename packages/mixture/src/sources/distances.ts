import { meanOf } from '../density/samples.js';
import type { Points } from '../terms/read-terms.js';

export function centroidOf({ data, dimension }: Points): Float64Array {
  const count = data.length / dimension;
  return meanOf({ dimension, points: data, weights: new Float64Array(count).fill(1 / count) });
}

export function distancesFrom(center: ArrayLike<number>, { data, dimension: d }: Points): Float64Array {
  const distances = new Float64Array(data.length / d);
  for (let i = 0; i < distances.length; i++) {
    let square = 0;
    for (let k = 0; k < d; k++) square += (data[i * d + k] - center[k]) ** 2;
    distances[i] = Math.sqrt(square);
  }
  return distances;
}

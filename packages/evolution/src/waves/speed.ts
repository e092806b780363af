import { Scope, findRange, invalidArgument, quote } from '@offgrid/core-wasm/internal';
import type { Mesh, Surface } from './mesh.js';
import { interpolationError, jumps } from './resolution.js';
import { readModerate } from './settings.js';

export interface Speed {
  /** One over its square: a field, or a number if it is the same everywhere. */
  readonly density: number | Float64Array;
  readonly least: number;
  /** The relative error of the mesh's polynomials for the density. */
  readonly unresolved: number;
}

/** An element's interior is then one dense eigenproblem, whose cost grows like the sixth power of the order. */
const HIGHEST_VARYING_ORDER = 32;

export function sampleSpeed(scope: Scope, mesh: Mesh, speed: number | Surface): Speed {
  if (typeof speed === 'number') return { density: readModerate(speed, 'speed') ** -2, least: speed, unresolved: 0 };
  if (typeof speed !== 'function') {
    throw invalidArgument(`speed must be a positive number or a function of (x, y), but is ${quote(speed)}`);
  }
  const densityAt: Surface = (x, y) => {
    const value = speed(x, y);
    const isUsual = typeof value === 'number' && value > 1e-30 && value < 1e30;
    if (!isUsual && !(value > 0))
      throw invalidArgument(`speed(${x}, ${y}) is ${quote(value)}; it must be positive everywhere`);
    return (isUsual ? value : readModerate(value, `speed(${x}, ${y})`)) ** -2;
  };
  using scratch = new Scope();
  const values = mesh.sample(densityAt, 'speed', mesh.chebyshev, scratch.allocate(Float64Array, mesh.size));
  const density = mesh.sample(densityAt, 'speed', mesh.lobatto, scope.allocate(Float64Array, mesh.size));
  const [low, high] = findRange(density);
  const error = interpolationError(mesh, densityAt, 'speed', values, 1) + jumps(mesh, density);
  const unresolved = Math.sqrt(error / mesh.squaredNorm(density));
  if (low < high && mesh.order > HIGHEST_VARYING_ORDER) {
    throw invalidArgument(
      `order is ${mesh.order}, but with a speed that varies it can be at most ${HIGHEST_VARYING_ORDER}; use more elements instead`,
    );
  }
  return { density: low < high ? density : low, least: high ** -0.5, unresolved };
}

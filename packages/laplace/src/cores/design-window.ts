import { designWindow, leastSquares } from '@offgrid/nufft/internal';
import type { WaveFit, Window, WindowShape } from '@offgrid/nufft/internal';

/**
 * A NUFFT window for points off the real axis. Each weight is a polynomial in the point's offset, so it has a value
 * there too. `growth` bounds how far off: at the edge of the band, a point's wave has a size of at most exp(growth).
 */
export interface LiftedShape extends WindowShape {
  readonly growth: number;
}

/** The greatest imaginary part of an offset, whose real part runs from −1 to 1. */
export function heightOf({ growth, oversampling }: LiftedShape): number {
  return (2 * growth * oversampling) / Math.PI;
}

/** The offsets fill a rectangle, on which polynomials converge as they do on a disc of the radius used here. */
export function termsFor(shape: LiftedShape, allowed: number): number {
  const radius = shape.growth ? 0.59 * (1 + heightOf(shape)) : 0.5;
  const phase = (radius * Math.PI) / (2 * shape.oversampling);
  let terms = 4;
  for (let rest = (4 * phase ** 4) / 24; rest > allowed;) rest *= phase / ++terms;
  // native/spread/lifted.c takes them in pairs.
  return shape.growth ? terms + (terms % 2) : terms;
}

export function designLifted(shape: LiftedShape, terms: number): Window {
  return designWindow(shape, terms, 0, shape.growth ? fitRectangle(heightOf(shape)) : undefined);
}

const SAMPLES_PER_SIDE = 14;

/** Fits on the rectangle's edge, where the error is largest. By symmetry one quarter of it is enough. */
function fitRectangle(height: number): WaveFit {
  const spacing = Array.from({ length: SAMPLES_PER_SIDE }, (_, i) => Math.cos((Math.PI * i) / (2 * SAMPLES_PER_SIDE)));
  const edge = spacing.flatMap((t) => [
    [t, height],
    [1, t * height],
  ]);
  const partsOf = (value: (x: number, y: number) => number[]): Float64Array =>
    Float64Array.from(edge.flatMap(([x, y]) => value(x, y)));
  const power = (n: number) => (x: number, y: number) =>
    [Math.cos, Math.sin].map((part) => Math.hypot(x, y) ** n * part(n * Math.atan2(y, x)));
  const wave = (parity: number, u: number, v: number): number[] =>
    parity
      ? [Math.sin(u) * Math.cosh(v), Math.cos(u) * Math.sinh(v)]
      : [Math.cos(u) * Math.cosh(v), -Math.sin(u) * Math.sinh(v)];
  return (thetas, parity, powers) =>
    leastSquares(
      Array.from({ length: powers }, (_, k) => partsOf(power(2 * k + parity))),
      thetas.map((theta) => partsOf((x, y) => wave(parity, (theta * x) / 2, (theta * y) / 2))),
    );
}
